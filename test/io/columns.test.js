// Ordinary files in which the coordinates are easy to mistake.
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { join, namesOf, pack, parquet, pcd, read, rowsOf } from './files.js';

const PLACES = [
  [52.5, 13.25],
  [-33.75, -70.5],
];
const json = JSON.stringify;
const jsonLines = (records) => records.map((record) => `${json(record)}\n`).join('');
const eachPlace = (make) => PLACES.map(([lat, lon], i) => make(lat, lon, i));
const csv = (header, make) => `${header}\n${eachPlace(make).join('\n')}\n`;
const wkb = (x, y) => join([1], pack('<u4', [1]), pack('<f8', [x, y]));
const square = (x, y) => [
  [x - 1, y - 1],
  [x - 1, y + 1],
  [x + 1, y + 1],
  [x + 1, y - 1],
  [x - 1, y - 1],
];
const features = (geometries, extra) =>
  json({
    type: 'FeatureCollection',
    features: geometries.map((geometry, i) => ({ type: 'Feature', geometry, properties: { sales: 60 + i } })),
    ...extra,
  });
const geoParquet = (columns, primary, columnData) =>
  parquet(columnData, { kvMetadata: [{ key: 'geo', value: json({ primary_column: primary, columns }) }] });
const rounded = (points) => rowsOf(points).map((row) => row.map((value) => Number(value.toFixed(9))));

test.each(
  Object.entries({
    'a pair in brackets': csv('store,sales,location', (lat, lon) => `a,5,"(${lat}, ${lon})"`),
    'a pair whose header states the order': csv('sales;lng_lat', (lat, lon) => `5;[${lon}, ${lat}]`),
    'a pair with decimal commas': 'Name\tKoordinaten\nA\t52,5; 13,25\nB\t-33,75; -70,5\n',
    WKT: csv('WKT,floors,area', (lat, lon) => `POINT (${lon} ${lat}),3,120.5`),
    'WKT polygons': csv('area,geom', (lat, lon) => `4,"POLYGON((${square(lon, lat).map((xy) => xy.join(' '))}))"`),
    'hexadecimal WKB': csv('gid,the_geom,pop', (lat, lon, i) => `${i},${wkb(lon, lat).toString('hex')},70`),
    'minutes and seconds': 'lat,lon\n"52°30\'00""N","13°15\'00""E"\n"33°45\'00""S","70°30\'00""W"\n',
    'hemispheres under any header': 'a,b\n13.25 E,52.5 N\n70.5 W,33.75 S\n',
    'prefixed names': csv('fare,pickup_longitude,pickup_latitude', (lat, lon) => `9.5,${lon},${lat}`),
    "Darwin Core's names": csv('year,decimalLongitude,decimalLatitude', (lat, lon) => `1999,${lon},${lat}`),
    'Italian names': csv('abitanti,Longitudine,Latitudine', (lat, lon) => `900,${lon},${lat}`),
    'Chinese names': csv('人口,经度,纬度', (lat, lon) => `900,${lon},${lat}`),
    'names with a suffix': csv('elev,LON_WGS84,LAT_WGS84', (lat, lon) => `900,${lon},${lat}`),
    'addresses full of numbers': csv('address;lat;lon', (lat, lon) => `12 34 Street 10115 7;${lat};${lon}`),
    'rows that start like comments': csv(
      'name,lat,lon',
      (lat, lon, i) => `${['#1 Pizza', '% Arabica'][i]},${lat},${lon}`,
    ),
    'a nested GeoJSON point': jsonLines(
      eachPlace((lat, lon) => ({ stars: 4, seats: 30, location: { type: 'Point', coordinates: [lon, lat] } })),
    ),
    'a nested object': json(eachPlace((lat, lng) => ({ rating: 4.5, geometry: { location: { lng, lat } } }))),
    "Esri's rings": json({
      spatialReference: { wkid: 4326 },
      features: eachPlace((lat, lon) => ({ attributes: { a: 1, b: 2 }, geometry: { rings: [square(lon, lat)] } })),
    }),
    "Esri's points, a line each": jsonLines(eachPlace((y, x) => ({ attributes: { a: 1, b: 2 }, geometry: { x, y } }))),
    lines: features(
      eachPlace((lat, lon) => ({
        type: 'LineString',
        coordinates: [
          [lon - 1, lat],
          [lon, lat],
          [lon + 1, lat],
        ],
      })),
    ),
    multipolygons: features(
      eachPlace((lat, lon) => ({
        type: 'MultiPolygon',
        coordinates: [[square(lon - 3, lat)], [square(lon + 3, lat)]],
      })),
    ),
    "pandas' default layout": json({ sales: { 7: 1, 9: 2 }, lon: { 7: 13.25, 9: -70.5 }, lat: { 7: 52.5, 9: -33.75 } }),
    "pandas' index layout": json({ 0: { lon: 13.25, lat: 52.5 }, 1: { lon: -70.5, lat: -33.75 } }),
    'GeoParquet with a second geometry first': geoParquet(
      { depot: { encoding: 'WKB' }, home: { encoding: 'WKB' } },
      'home',
      [
        { name: 'depot', type: 'BYTE_ARRAY', data: eachPlace(() => wkb(1, 1)) },
        { name: 'home', type: 'BYTE_ARRAY', data: eachPlace((lat, lon) => wkb(lon, lat)) },
      ],
    ),
    'Parquet with WKT': parquet([
      { name: 'area', type: 'DOUBLE', data: [1.5, 2.5] },
      { name: 'shape', type: 'STRING', data: eachPlace((lat, lon) => `POINT(${lon} ${lat})`) },
    ]),
  }),
)('places from %s', async (_name, content) => {
  const { points, metric } = await read(content);
  expect([rounded(points), metric]).toEqual([PLACES, 'haversine']);
});

describe('vectors', () => {
  const VECTORS = [
    [0.5, -0.25, 0.125, 1],
    [0.75, 0.5, -1, 0],
    [-0.5, 0.25, 0, 0.375],
  ];
  const rows = (make, words = ['tea', 'milk', 'car']) =>
    `${VECTORS.map((vector, i) => make(vector, words[i], i)).join('\n')}\n`;

  test.each(
    Object.entries({
      "NumPy's print": `text,tokens,vec\n${rows((vector, word, i) => `${word},${10 + i},[ ${vector.join('  ')}]`)}`,
      "Postgres' arrays": `text\tscore\tembedding\n${rows((vector, word) => `${word}\t0.5\t{${vector}}`)}`,
      'lists as strings in JSON': rows((vector, text) => json({ text, tokens: 3, embedding: json(vector) })),
      'an object of names': json({ tea: VECTORS[0], milk: VECTORS[1], car: VECTORS[2] }),
      'an object of names under a key': json({
        model: 'm',
        vectors: { tea: VECTORS[0], milk: VECTORS[1], car: VECTORS[2] },
      }),
      "fastText's text": `3 4\n${rows((vector, word) => `${word} ${vector.join(' ')} `)}`,
    }),
  )('from %s', async (_name, content) => {
    const file = await read(content);
    expect([rowsOf(file.points), namesOf(file, 3)]).toEqual([VECTORS, ['tea', 'milk', 'car']]);
  });

  test.each([[['#', '1990', '"']], [['//', ';', 'nan']], [['x', '%', '-']]])(
    'any token is a word: %s',
    async (words) => {
      const file = await read(rows((vector, word) => `${word} ${vector.join(' ')}`, words));
      expect([rowsOf(file.points), namesOf(file, 3)]).toEqual([VECTORS, words]);
    },
  );

  test('a list that pandas has shortened is an error', async () => {
    await expect(read('n,m,v\n1,5,"[0.1, 0.2, 0.4, ..., 0.9]"\n2,6,"[0.3, 0.2, 0.4, ..., 0.8]"\n')).rejects.toThrow(
      '"..." is not a number',
    );
  });

  test('an object of columns stays one, and --orient overrules the guess', async () => {
    const content = json({ height: [170, 180, 165], mass: [60, 80, 55] });
    const file = await read(content);
    expect([file.columns, file.notes.join()]).toEqual([['height', 'mass'], expect.stringContaining('--orient rows')]);
    expect(namesOf(await read(content, { orient: 'rows' }), 2)).toEqual(['height', 'mass']);
  });
});

test.each([
  ['degrees as x and y', 'x,y\n-73.98,40.75\n-73.95,40.78\n', '--metric haversine'],
  ['degrees without a header', '40.7512,-73.9813\n40.7833,-73.9521\n', '--metric haversine'],
  ['degrees among other columns', 'a,b,n\n40.7512,-73.9813,1\n40.7833,-73.9521,2\n', '--columns a,b'],
  ['mixed units', 'age,income\n25,30000\n40,90000\n31,52000\n', '--standardize'],
  ['demand as a coordinate', 'a,b,demand\n1,2,3\n4,5,6\n', '--weights'],
  ['a geometry that cannot be read', 'a,b,geometry\n1,2,blob\n4,5,blob\n', '--columns'],
  [
    'named axes among other columns',
    'utm_x,utm_y,pop\n500000,5800000,4000\n510000,5810000,7000\n',
    '--columns utm_x,utm_y',
  ],
  ['degrees in named axes', 'c_x,c_y\n13.41,52.52\n11.58,48.14\n', '--columns c_y,c_x --metric haversine'],
  ['x and y beside an embedding', JSON.stringify([{ x: 1, y: 2, e: Array(20).fill(0.5) }]), '--columns'],
  ['a hemisphere in the header', 'Lat (N),Long (W)\n40.7,73.9\n', '73.9W'],
  ['counts above the points', '2 2\n1.5 2\n3 4\n', '--skip-lines 1'],
  ['half a place', 'lat,height\n1.5,2\n3.5,4\n', '--metric haversine'],
])('%s give a warning with the flag', async (_name, content, flag) => {
  expect((await read(content)).notes.join()).toContain(flag);
});

test.each([
  ['x,y\n0.25,0.5\n-1.75,3.25\n', {}],
  ['x,y\n-73.98,40.75\n-73.95,40.78\n', { metric: 'euclidean' }],
  ['age,income\n25,30000\n40,90000\n', { columns: ['age', 'income'] }],
])('no warning where nothing is in doubt: %j', async (content, options) => {
  expect((await read(content, options)).notes).toEqual([]);
});

test.each([
  'x;y;sales\n1;2;1.200,50 €\n3;4;300 €\n',
  'x,y,sales\n1,2,"£1,200.50"\n3,4,£300\n',
  "x\ty\tsales\n1\t2\tCHF 1'200.50\n3\t4\tCHF 300\n",
])('amounts: %j', async (content) => {
  expect([...(await read(content, { weights: 'sales' })).weights]).toEqual([1200.5, 300]);
});

test.each([
  ['flat,along,price\n1.5,2.5,3\n2.5,3.5,4\n', ['flat', 'along', 'price']],
  ['Breite;Länge;Höhe\n1,5;2,5;0,8\n2,1;3,5;0,7\n', ['Breite', 'Länge', 'Höhe']],
  ['bbox,a,b\n"[1.5,2,3,4]",1,2\n"[2.5,2,3,4]",3,4\n', ['a', 'b']],
  ['{"alpha":[0.1,-0.2,0.3],"beta":[0.2,0.2,0.5]}', ['alpha', 'beta']],
])('plain measurements stay so: %j', async (content, columns) => {
  expect(await read(content)).toMatchObject({ columns, metric: 'euclidean' });
});

test("a feature's points share its weight, but not its price", async () => {
  const content = features([
    {
      type: 'MultiPoint',
      coordinates: [
        [1, 2],
        [3, 4],
      ],
    },
    { type: 'MultiPoint', coordinates: [[5, 6]] },
  ]);
  expect([...(await read(content, { weights: 'sales' })).weights]).toEqual([30, 30, 61]);
  expect([...(await read(content, { prices: 'sales' })).prices]).toEqual([60, 60, 61]);
});

test('a centroid leaves out holes, and may lie at the date line', async () => {
  const holed = {
    type: 'Polygon',
    coordinates: [
      [
        [0, 0],
        [8, 0],
        [8, 4],
        [0, 4],
        [0, 0],
      ],
      square(2, 2),
    ],
  };
  const fiji = {
    type: 'Polygon',
    coordinates: [
      [
        [178, -18],
        [-176, -18],
        [-176, -16],
        [178, -16],
        [178, -18],
      ],
    ],
  };
  const file = await read(features([holed, fiji]));
  expect(rounded(file.points)).toEqual([
    [2, Number(((32 * 4 - 4 * 2) / 28).toFixed(9))],
    [-17, -179],
  ]);
  expect(file.notes.join()).toContain('centroid');
});

test('a projected system makes small numbers planar', async () => {
  const crs = { type: 'name', properties: { name: 'EPSG:3857' } };
  const esri = json({
    features: [{ attributes: {}, geometry: { x: 5, y: 6 } }],
    spatialReference: { wkid: 102100, latestWkid: 3857 },
  });
  for (const content of [features([{ type: 'Point', coordinates: [5, 6] }], { crs }), esri])
    expect(await read(content)).toMatchObject({ metric: 'euclidean', crs: 'EPSG:3857' });
});

test.each([
  ['points.xyz', '101 10.5 20.5 3.5\n102 11.5 21.5 4.5\n'],
  ['points.pts', '7,10.5,20.5,3.5,KERB\n9,11.5,21.5,4.5,WALL\n'],
  ['mesh', 'o a\nv 10.5 20.5 3.5\nvt 0 1\nv 11.5 21.5 4.5\nf 1/1 2/1 1/1\n'],
  ['mesh.obj', 'mtllib a.mtl\nv 10.5 20.5 3.5 1 0 0\nv 11.5 21.5 4.5 0 1 0\nl 1 2\n'],
  ['depth.pcd', pcd('binary', 3, pack('<f4', [10.5, 20.5, 3.5, NaN, NaN, NaN, 11.5, 21.5, 4.5]))],
])('only the positions of %s are points', async (name, content) => {
  expect(rowsOf((await read(content, { name })).points)).toEqual([
    [10.5, 20.5, 3.5],
    [11.5, 21.5, 4.5],
  ]);
});

test.each([
  '[{"id":9007199254740993,"x":0.12345678901234567,"y":2}]',
  '{"note":": 9007199254740993,","id":9007199254740993,"x":0.12345678901234567,"y":2}\n'.repeat(2),
])('long ids stay whole in %s', async (content) => {
  const file = await read(content);
  expect([file.names.at(0), file.points.data[0]]).toEqual(['9007199254740993', Number('0.12345678901234567')]);
});

test.each([
  ['objects', '{"a":'.repeat(1e5), 'deep.json', '100 levels'],
  ['a line', `{"x":1}\n{"x":${'['.repeat(200)}${']'.repeat(200)}}\n`, 'deep.jsonl', '100 levels'],
  ['rows of commas', `x,y\n1,2\n${',\n'.repeat(2.2e6)}`, 'padded.csv', 'empty lines'],
  ['empty lines of JSON', `[1,2]\n${'\n'.repeat(2.2e6)}`, 'padded.jsonl', 'empty lines'],
])('%s without end are refused at a limit', async (_kind, content, name, limit) => {
  await expect(read(gzipSync(content), { name })).rejects.toThrow(limit);
});
