/** One `KEYWORD[...]` of well-known text. */
interface WktNode {
  readonly keyword: string;
  readonly values: string[];
  readonly children: WktNode[];
}

/** What a program needs to know of a system in well-known text. */
export interface WktSummary {
  readonly epsg?: number;
  readonly verticalEpsg?: number;
  readonly geographic: boolean;
}

const HORIZONTAL: RegExp = /^(PROJCS|PROJCRS|PROJECTEDCRS|GEOGCS|GEOGCRS|GEOGRAPHICCRS|GEODCRS|GEODETICCRS)$/;
const VERTICAL: RegExp = /^(VERT_CS|VERTCS|VERTCRS|VERTICALCRS)$/;
const WRAPPER: RegExp = /^(COMPD_CS|COMPOUNDCRS|BOUNDCRS|SOURCECRS)$/;
/** Real systems nest about eight deep. */
const MAX_DEPTH: number = 32;

/** Finds the EPSG codes of the horizontal and the vertical system. Text that is not WKT has none. */
export function summarizeWkt(wkt: string): WktSummary {
  const systems = parse(wkt).flatMap(unwrap);
  const horizontal = systems.find(({ keyword }) => HORIZONTAL.test(keyword));
  const vertical = systems.find(({ keyword }) => VERTICAL.test(keyword));
  const cartesian = horizontal?.children.some(({ values }) => values[0] === 'Cartesian');
  return {
    epsg: epsgOf(horizontal),
    verticalEpsg: epsgOf(vertical),
    geographic: horizontal?.keyword.startsWith('GEO') === true && !cartesian,
  };
}

function unwrap(node: WktNode): WktNode[] {
  return WRAPPER.test(node.keyword) ? node.children.flatMap(unwrap) : [node];
}

/** Only the system's own identifier counts: its datum and its units have codes too. */
function epsgOf(system: WktNode | undefined): number | undefined {
  const identifier = system?.children.find(
    ({ keyword, values }) => /^(AUTHORITY|ID)$/.test(keyword) && values[0]?.toUpperCase() === 'EPSG',
  );
  return Number(identifier?.values[1]) || undefined;
}

function parse(wkt: string): WktNode[] {
  const open: WktNode[] = [{ keyword: '', values: [], children: [] }];
  for (const [token, quoted, word, bracket] of wkt.matchAll(/"([^"]*)"|([\w.+-]+)\s*([[(])?|[\])]/g)) {
    const parent = open[open.length - 1];
    if (bracket) {
      if (open.length > MAX_DEPTH) return [];
      const node = { keyword: word.toUpperCase(), values: [], children: [] };
      parent.children.push(node);
      open.push(node);
    } else if (token !== ']' && token !== ')') parent.values.push(quoted ?? word);
    else if (open.length > 1) open.pop();
  }
  return open[0].children;
}

/** Whether a text starts as well-known text does. */
export function looksLikeWkt(text: string): boolean {
  return /^\w+\s*[[(]/.test(text);
}
