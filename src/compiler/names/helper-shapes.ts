import type { FunctionNode } from "../parse/facts.js";

/** Pieces of helpers that outlast a minifier. `~` stands for a minified name. */
const MARKS = [
  // tsc
  String.raw`^\{?return new\(~\|\|(?:\(~=Promise\)|=Promise)\)`,
  String.raw`=\{label:0,sent:`,
  String.raw`^\{if\(~\|\|(?:2===arguments\.length|arguments\.length===2)\)(?:for|\{for)`,
  String.raw`~&&~\.__esModule(?:&&Object\.prototype\.hasOwnProperty|\?~(?:\.default)?:|\)return ~)`,
  "Class extends value ",
  // esbuild and Rolldown
  String.raw`^\(\)=>\{try\{return ~\|\|\(?~\(\(~=\{exports:\{\}\}\)\.exports,~\)`,
  String.raw`^\(\)=>\{.{0,40}~&&\(~=~\(~=0\)\),~`,
  String.raw`^\{throw TypeError\(~\)\}$`,
  String.raw`^\(\)=>\(~\|\|\(?~\(\(~=\{exports:\{\}\}\)\.exports,~\)`,
  String.raw`^\(\)=>\(~&&\(~=~\(~=0\)\),~\)`,
  String.raw`^new Promise\(\(~,~\)=>\{var ~=~=>\{try\{~\(~\.next\(~\)\)`,
  String.raw`for\(var ~ in ~\)~\(~,~,\{get:~\[~\],enumerable:!0\}\)`,
  String.raw`^\{if\(~&&typeof ~==.object.\|\|typeof ~==.function.\)for\(`,
  String.raw`!~\|\|!~\.__esModule\?`,
  String.raw`^~\(~\(\{\},.__esModule.,\{value:!0\}\),~\)`,
  String.raw`~ ?in ~\?(?:~|Object\.defineProperty)\(~,~,\{(?:value:~,)?enumerable:!0,configurable:!0,writable:!0`,
  String.raw`^~\(~,typeof ~!=.symbol.\?~\+..:~,~\)`,
  String.raw`^~\(~,.name.,\{value:~,configurable:!0\}\)`,
  String.raw`^~\.has\(~\)\|\|~\(.Cannot .\+~\)`,
  "(?:read from|write to|access) private (?:field|method)",
  "Cannot add the same private member more than once",
  "Dynamic require of ",
  // Babel
  "Cannot call a class as a function",
  "Super expression must either be null or a function",
  "Derived constructors may only return object or undefined",
  "super\\(\\) hasn't been called",
  "Invalid attempt to (?:destructure|spread|iterate) non-iterable instance",
  "@@toPrimitive must return a primitive value",
  String.raw`^\{try\{var ~=~\[~\]\(~\),~=~\.value\}catch`,
  String.raw`~\.enumerable=~\.enumerable\|\|!1,~\.configurable=!0`,
  // webpack
  String.raw`~\.o\(~,~\)&&!~\.o\(~,~\)&&Object\.defineProperty`,
  String.raw`\[Symbol\.toStringTag\]:\{value:"Module"\},__esModule|Object\.defineProperty\(~,Symbol\.toStringTag,\{value:"Module"\}\),Object`,
  String.raw`^\{(?:var|const) ~=~\[~\];if\((?:void 0!==~|~!==void 0)\)return ~\.exports`,
];

const MARK = new RegExp(MARKS.join("|").replaceAll("~", String.raw`[\w$]{1,3}`));
const LONGEST_HELPER = 2000;
const SEARCHED = 240;
const NESTED_FUNCTION = /\bfunction[ (*]|=>/;

/** Whether a minified function is one of the common helpers. */
export function hasHelperShape({ body }: FunctionNode, code: string): boolean {
  if (body.end - body.start > LONGEST_HELPER) return false;
  const text = code.slice(body.start, Math.min(body.end, body.start + SEARCHED));
  const mark = MARK.exec(text);
  // A mark further in belongs to a helper that this function only holds, as a bundle's wrapper does.
  return mark !== null && !NESTED_FUNCTION.test(text.slice(0, mark.index));
}
