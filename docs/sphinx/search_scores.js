// Sphinx's own weights, except that a page's heading outranks a function's name. Most searches are for a task.
globalThis.Scorer = {
  objNameMatch: 11,
  objPartialMatch: 4,
  objPrio: {},
  objPrioDefault: 0,
  title: 15,
  partialTitle: 7,
  term: 5,
  partialTerm: 2,
};
