// The published families that are cost tables. Each loader turns a row of values.json and its file's text into a call.
const numbersIn = (text) => text.trim().split(/\s+/).map(Number);

/** OR-Library's p-median graphs, as shortest paths by Floyd and Warshall. Of a repeated edge the last counts. */
async function pmed(_row, text) {
  const [nodes, edges, k, ...rest] = numbersIn(text);
  const data = new Float64Array(nodes * nodes).fill(Infinity);
  for (let edge = 0; edge < edges; edge++) {
    const [from, to, length] = rest.slice(3 * edge, 3 * edge + 3);
    data[(from - 1) * nodes + to - 1] = data[(to - 1) * nodes + from - 1] = length;
  }
  for (let node = 0; node < nodes; node++) data[node * nodes + node] = 0;
  for (let via = 0; via < nodes; via++) {
    for (let from = 0; from < nodes; from++) {
      const toVia = data[from * nodes + via];
      for (let to = 0; to < nodes && toVia < Infinity; to++) {
        const length = toVia + data[via * nodes + to];
        if (length < data[from * nodes + to]) data[from * nodes + to] = length;
      }
    }
  }
  return { call: 'solveMatrix', input: { data, dimensions: nodes }, options: { k } };
}

/** The same as a graph, whose answer is priced in that table. */
async function pmedGraph(row, text) {
  const [, edges, k, ...rest] = numbersIn(text);
  const lastOfPair = new Map();
  for (let edge = 0; edge < edges; edge++) {
    const [from, to, length] = rest.slice(3 * edge, 3 * edge + 3);
    lastOfPair.set([from, to].sort().join(), [from - 1, to - 1, length]);
  }
  const [from, to, lengths] = [0, 1, 2].map((column) => Array.from(lastOfPair.values(), (edge) => edge[column]));
  const { data, dimensions } = (await pmed(row, text)).input;
  const costOf = ({ labels, sites }) =>
    labels.reduce((sum, label, node) => sum + data[node * dimensions + sites[label]], 0);
  return { call: 'solveGraph', input: { from, to, lengths }, options: { k }, costOf };
}

/** UflLib: a line with the file's name, `sites clients 0`, then for each site its number, its price and its costs. */
async function uflLib(_row, text) {
  const numbers = numbersIn(text.slice(text.indexOf('\n')));
  const [sites, clients] = numbers;
  const data = new Float64Array(clients * sites);
  const openingCost = new Float64Array(sites);
  for (let site = 0, start = 3; site < sites; site++, start += 2 + clients) {
    openingCost[site] = numbers[start + 1];
    for (let client = 0; client < clients; client++) data[client * sites + site] = numbers[start + 2 + client];
  }
  return { call: 'solveMatrix', input: { data, dimensions: sites }, options: { openingCost } };
}

export const TABLE_FAMILIES = { pmed, 'pmed-graph': pmedGraph, 'koerkel-ghosh': uflLib, kochetov: uflLib };
