const words = (text: string): string[] => text.trim().split(/\s+/);

/** tsc's, esbuild's and Rolldown's. They have two underscores before them. */
const DOUBLE = words(`
  accessCheck addDisposableResource assign async asyncDelegator asyncGenerator asyncValues await
  awaiter callDispose classPrivateFieldGet classPrivateFieldIn classPrivateFieldSet commonJS
  commonJSMin copyProps createBinding decorate decorateClass decorateElement decorateParam
  decoratorContext decoratorMetadata decoratorStart defNormalProp disposeResources earlyAccess
  esDecorate esm esmMin expectFn export exportAll exportStar extends forAwait generator glob
  importDefault importStar knownSymbol makeTemplateObject metadata name objRest param pow privateAdd
  privateGet privateIn privateMethod privateSet privateWrapper propKey publicField read reExport
  require rest restKey rewriteRelativeImportExtension runInitializers setFunctionName
  setModuleDefault spread spreadArray spreadArrays spreadProps spreadValues superGet superSet
  superWrapper template toBinary toBinaryNode toCommonJS toDynamicImportESM toESM typeError using
  values vitePreload yieldStar
`);

/** Babel's, which SWC spells in snake case, and Rollup's. They have one underscore before them. */
const SINGLE = words(`
  applyDecoratedDescriptor applyDecs arrayLikeToArray arrayWithHoles arrayWithoutHoles
  assertClassBrand assertThisInitialized asyncGeneratorDelegate asyncIterator asyncToGenerator
  awaitAsyncGenerator callSuper checkInRHS checkPrivateRedeclaration classCallCheck
  classPrivateFieldGet classPrivateFieldInitSpec classPrivateFieldLooseBase
  classPrivateFieldLooseKey classPrivateFieldSet classPrivateGetter classPrivateMethodGet
  classPrivateMethodInitSpec classPrivateSetter construct createClass createForOfIteratorHelper
  createForOfIteratorHelperLoose createSuper defineProperties defineProperty extends getPrototypeOf
  getRequireWildcardCache inherits inheritsLoose initializerDefineProperty interopDefault
  interopDefaultLegacy interopNamespace interopNamespaceDefault interopRequireDefault
  interopRequireWildcard isNativeFunction isNativeReflectConstruct iterableToArray
  iterableToArrayLimit mergeNamespaces nonIterableRest nonIterableSpread objectDestructuringEmpty
  objectSpread objectWithoutProperties objectWithoutPropertiesLoose OverloadYield
  possibleConstructorReturn readOnlyError regenerator regeneratorAsync regeneratorAsyncGen
  regeneratorAsyncIterator regeneratorDefine regeneratorKeys regeneratorRuntime regeneratorValues
  setPrototypeOf slicedToArray superPropBase superPropGet superPropSet taggedTemplateLiteral
  taggedTemplateLiteralLoose toConsumableArray toPrimitive toPropertyKey tsDecorate tsGenerator
  typeof unsupportedIterableToArray wrapAsyncGenerator wrapNativeSuper wrapRegExp
`);

const OTHERS = words(`
  asyncGeneratorStep commonjsRequire getAugmentedNamespace getDefaultExportFromCjs
  webpackJsonpCallback webpackUniversalModuleDefinition
`);

const snakeCase = (name: string): string =>
  name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

const HELPERS = new Set([
  ...DOUBLE.map((name) => `__${name}`),
  ...SINGLE.flatMap((name) => [`_${name}`, `_${snakeCase(name)}`]),
  ...OTHERS,
]);

/** Whether compilers or bundlers give this name to a helper, with or without a number after it. */
export function isHelperName(name: string): boolean {
  if (!name.startsWith("_")) return HELPERS.has(name);
  return /^__(?:webpack_require__|vite__)/.test(name) || HELPERS.has(name.replace(/\$?\d+$/, ""));
}
