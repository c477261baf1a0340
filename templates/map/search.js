// Ranks entries against what is typed. An entry has `fields`, such as an id, a name or a time, and
// `context`: whatever else leads to it, such as the driver of a request.

const MIN_DIGITS = 4; // of a part of a phone number or a plate

// Returns a text's words in lower case and without accents. A time is one word, with no leading 0.
function wordsOf(text) {
  const plain = text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  return (plain.match(/\d?\d:\d\d|[\p{L}\p{N}]+/gu) ?? []).map((word) => word.replace(/^0(?=\d:)/, ""));
}

function searchable(text) {
  const words = wordsOf(text);
  return { words, phrase: ` ${words.join(" ")} `, joined: words.join("") };
}

// A number must be whole, or "Site 12" would find every site that is visited at 12:06.
function beginsSome(words) {
  return (typed) => words.some((word) => (/^\d+$/.test(typed) ? Number(word) === Number(typed) : word.startsWith(typed)));
}

// The ways in which an entry can match, the best first.
const inField = (test) => ({ fields }, query) => fields.some((field) => test(field, query));
const CLOSE_MATCHES = [
  ({ fields: [id] }, query) => id.phrase === query.phrase,
  inField((field, query) => field.joined === query.joined),
  inField((field, query) => field.phrase.includes(query.phrase)),
  inField((field, query) => field.phrase.includes(query.phrase.trimEnd())),
  inField((field, query) => query.words.every(beginsSome(field.words))),
  inField((field, query) => query.isNumber && field.joined.includes(query.joined)),
];
const LOOSE_MATCHES = [
  ({ context }, query) => context.some((each) => each.joined === query.joined || each.phrase.includes(query.phrase)),
  ({ words }, query) => query.words.every(beginsSome(words)),
  inField((field, query) => field.phrase.includes(query.phrase.trim())),
];
const MATCHES = [...CLOSE_MATCHES, ...LOOSE_MATCHES];

// Returns a function that gives the entries that match a text, each with its rank, the best first.
// With no close match, it gives the best kind of loose one. `describe` gives an entry's texts, with
// its id as the first field, and is not called until the first search.
function searchIn(entries, describe) {
  let index;
  const indexed = (entry) => {
    const [fields, context] = describe(entry).map((texts) => texts.map(searchable));
    return { entry, fields, context, words: [...fields, ...context].flatMap((each) => each.words) };
  };
  return (text) => {
    index ??= entries.map(indexed);
    const query = searchable(text);
    query.isNumber = query.joined.replace(/\D/g, "").length >= MIN_DIGITS && !query.joined.includes(":");
    const found = index
      .map((each) => ({ entry: each.entry, rank: query.joined ? MATCHES.findIndex((matches) => matches(each, query)) : -1 }))
      .filter(({ rank }) => rank >= 0)
      .sort((a, b) => a.rank - b.rank);
    const close = found.filter(({ rank }) => rank < CLOSE_MATCHES.length);
    return close.length ? close : found.filter(({ rank }) => rank === found[0].rank);
  };
}
