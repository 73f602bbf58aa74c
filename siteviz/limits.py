"""The largest inputs siteviz accepts. Past them it refuses at once instead of exhausting memory."""

MAX_SAMPLES = 5_000_000  # in one motion
MAX_LAYERS = 5_000  # in one profile
MAX_FREQUENCIES = 1_000_000  # in one random motion
MAX_PERIODS = 100_000  # in one response spectrum
MAX_OSCILLATOR_STEPS = 20_000_000_000  # periods × samples in one response spectrum
MAX_WAVE_VALUES = 250_000_000  # layers × FFT length in one frequency-domain pass, 8 bytes each
MAX_FIELD_VALUES = 30_000_000  # depths × samples in one wave field, 24 bytes each
MAX_ITERATIONS = 1_000  # in one equivalent-linear run
MAX_REALISATIONS = 10_000  # of one profile
MAX_REALISATION_LAYERS = 1_000_000  # realisations × layers held at once
MAX_FILE_BYTES = 200_000_000
MAX_UNPACKED_BYTES = 500_000_000  # the contents of one xlsx file
MAX_LINES = 6_000_000  # in one text file or worksheet
MAX_LINE_LENGTH = 10_000_000  # characters
MAX_TABLE_CELLS = 5_000_000  # in a workbook, or in a table that is held whole: layers, curves, a boring log
MAX_SIGMA = 1.0  # of a natural logarithm: a factor of 2.7 either way, so more is a percentage or a slip
