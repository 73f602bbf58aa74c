"""One table, in its three forms."""

from siteviz.table import Table

TABLE = Table(["Layer", "Vs"], [["=Mud <b>", 95.0], ["Dense\nsand", 1234.56]], "Site", ["Invented."])


def test_as_text():
    assert TABLE.text() == "Site\nLayer       Vs\n=Mud <b>    95\nDense sand  1235\nInvented."
    assert TABLE.text(numbers_right=True).splitlines()[2] == "=Mud <b>      95"
    assert TABLE.text(width=16).splitlines()[2:6] == [
        "────────  ────",
        "=Mud <b>  95",
        "Dense     1235",
        "sand",
    ]


def test_text_stays_text_in_a_page_and_in_a_spreadsheet():
    assert "<td>=Mud &lt;b&gt;</td><td>95</td>" in TABLE.html()
    assert TABLE.csv() == 'Layer,Vs\n\'=Mud <b>,95\n"Dense\nsand",1235\n'
