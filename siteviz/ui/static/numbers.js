// Numbers as people type them, in answers and in controls.

/** `read_number` of teaching/typed_numbers.py, by the rules that it sends. Gives a value, or advice on how to type one. */
export function readNumber(typed, rules) {
  if ([...typed].length > rules.longest) return { advice: rules.unread };
  const replace = (text, [pattern, replacement]) => text.replace(new RegExp(pattern, "g"), replacement);
  const text = rules.tidying.reduce(replace, replace(typed, [rules.superscript, "^"]).normalize("NFKC").toLowerCase());
  if (text.match(rules.ambiguous)) return { advice: rules.unsure };
  const found = text.replaceAll(",", ".").match(rules.number);
  if (!found) return { advice: rules.unread };
  const unit = replace(found[3] ?? "", [rules.filler, ""]);
  if (!Object.hasOwn(rules.units, unit)) return { advice: rules.other_unit };
  const value = (Number(found[1]) / Number(found[2] ?? 1)) * rules.units[unit];
  return Number.isFinite(value) ? { value } : { advice: rules.unread };
}
