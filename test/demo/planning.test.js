// The map and the planner's controls. Costs are checked against distances that are worked out here.
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { hasBrowser, hostFolder, launchBrowser, watchedPage } from '../support/browser.js';
import { after, choose, csv, download, downloadText, drop, press, settled, SITE, type } from './page.js';

const MARKUP = '<img src=x onerror=alert(1)>';
/** Name, latitude, longitude and weight. There are three groups: north, east and south. */
const TOWNS = [
  ['Hamburg', 53.55, 9.99, 18],
  ['Kiel', 54.32, 10.13, 2],
  ['Bremen', 53.08, 8.81, 5],
  ['Berlin', 52.52, 13.4, 36],
  ['Potsdam', 52.4, 13.07, 2],
  ['Leipzig', 51.34, 12.37, 6],
  ['Munich', 48.14, 11.58, 15],
  ['Augsburg', 48.37, 10.9, 3],
];
/** The last column is a capacity. */
const PLOTS = [
  ['North plot', 53.5, 10, 20],
  ['East plot', 52.5, 13.3, 60],
  ['South plot', 48.2, 11.5, 60],
  ['Spare plot', 51.3, 9.5, 60],
];
const PRICE = 3000;

const town = (name) => TOWNS.find((row) => row[0] === name);

function km([, latitudeA, longitudeA], [, latitudeB, longitudeB]) {
  const [a, b, apart] = [latitudeA, latitudeB, longitudeA - longitudeB].map((degrees) => (degrees * Math.PI) / 180);
  return 6371.0088 * Math.acos(Math.min(1, Math.sin(a) * Math.sin(b) + Math.cos(a) * Math.cos(b) * Math.cos(apart)));
}

/** With each town served by its nearest facility, and `paid` of the facilities at the price. */
function costOf(facilities, { paid = facilities.length, penalty = Infinity } = {}) {
  const nearest = (client) => Math.min(penalty, ...facilities.map((facility) => km(client, facility)));
  return expect.closeTo(paid * PRICE + TOWNS.reduce((sum, client) => sum + client[3] * nearest(client), 0), -1);
}

const HUBS = ['Hamburg', 'Berlin', 'Munich'].map(town);

describe.runIf(hasBrowser())('planning', () => {
  let browser, host, page, problems;
  const fetched = [];

  beforeAll(async () => {
    [browser, host] = await Promise.all([launchBrowser({ webgpu: false }), hostFolder(SITE)]);
    ({ page, problems } = await watchedPage(browser, host.url, { viewport: { width: 1100, height: 720 } }));
    page.on('request', (request) => fetched.push(request.url().split('/').at(-1)));
    await page.goto(`${host.url}?data=manifold&points=2000`);
    await settled(page);
    await page.getByText('Sites, existing facilities and limits').click();
  });
  afterEach(() => expect(problems.splice(0)).toEqual([]));
  afterAll(async () => {
    host?.stop();
    await browser?.close();
  });

  const tab = (name) => page.getByRole('tab', { name }).click();
  const text = (selector) => page.locator(selector).innerText();
  const column = (index) => page.locator(`#facility-rows tr > :nth-child(${index})`).allTextContents();
  const openPlaces = (what, content) =>
    after(page, () =>
      page
        .getByLabel(`File of ${what}`)
        .setInputFiles({ name: 'places.csv', mimeType: '', buffer: Buffer.from(content) }),
    );
  const openPlots = () => openPlaces('candidate sites', csv('name,lat,lon,room', PLOTS));

  async function loadTowns(towns = TOWNS, weight = 'people') {
    await tab('Solve');
    await drop(page, 'towns.csv', csv(`name,lat,lon,${weight}`, towns));
    await page.getByText('Choose columns of towns.csv').click();
    await page.locator('#weights').selectOption(weight);
    await press(page, 'Load these columns');
    return type(page, 'Price of a facility', '3k');
  }

  async function change(name, action) {
    await tab('Table');
    await page.locator('#facility-rows').getByRole('button', { name }).click();
    return after(page, () => page.getByRole('button', { name: action, exact: true }).click());
  }

  /** Where a facility is on the screen: its tooltip stands 16 pixels to the right and below. */
  async function positionOf(name) {
    await page.locator('#stage').press('Escape');
    for (let facility = 0; facility < TOWNS.length; facility++) {
      await page.locator('#stage').press('n');
      await page.locator('#tooltip', { hasText: `Facility ${facility}` }).waitFor();
      if (!(await text('#tooltip')).startsWith(name)) continue;
      const { x, y } = await page.locator('#tooltip').boundingBox();
      await page.locator('#stage').press('Escape');
      return { x: x - 16, y: y - 16 };
    }
    throw new Error(`No facility is called ${name}.`);
  }

  /** The red, green, blue and opacity of a pixel of one of the canvases. */
  const pixelOf = (id, { x, y }) =>
    page.locator(id).evaluate(
      (canvas, at) => {
        const context = new OffscreenCanvas(1, 1).getContext('2d');
        context.drawImage(canvas, -at.x, -at.y);
        return [...context.getImageData(0, 0, 1, 1).data];
      },
      { x: Math.round(x), y: Math.round(y) },
    );

  test('a map has land, sea, a true scale and a legend, and only a map fetches the atlas', async () => {
    expect(fetched.filter((name) => /countries|backdrop/.test(name))).toEqual([]);
    expect(await loadTowns()).toMatchObject({ count: 3, cost: costOf(HUBS), price: '3,000' });
    expect(fetched).toContainEqual(expect.stringMatching(/^countries-/));
    expect(await text('label[for=price]')).toContain('people × km');
    expect(await text('#legend')).toMatch(/^New facility\s+Client\s+Load: 20 \(people\)\s+\d+ km$/);

    const [hamburg, berlin] = [await positionOf('Hamburg'), await positionOf('Berlin')];
    const kmPerPixel = parseFloat(await text('#scale-text')) / (await page.locator('#scale-bar').boundingBox()).width;
    const measured = kmPerPixel * Math.hypot(hamburg.x - berlin.x, hamburg.y - berlin.y);
    expect(measured / km(town('Hamburg'), town('Berlin'))).toBeCloseTo(1, 1);

    await settled(page);
    const northSea = { x: hamburg.x - 200 / kmPerPixel, y: hamburg.y - 80 / kmPerPixel };
    const blueness = async (at) => pixelOf('#backdrop', at).then(([red, , blue]) => blue - red);
    expect(await blueness(northSea)).toBeGreaterThan(15);
    expect(await blueness(berlin)).toBeLessThan(0);
  });

  test('the table sorts, and its rows pick facilities out on the map', async () => {
    await tab('Table');
    expect([await column(1), await column(2)]).toEqual([
      ['Berlin', 'Hamburg', 'Munich'],
      ['44', '25', '18'],
    ]);
    const sortBy = (name) => page.locator('#facility-table thead').getByRole('button', { name }).click();
    await sortBy('Load');
    await expect.poll(() => column(1)).toEqual(['Munich', 'Hamburg', 'Berlin']);
    await sortBy('Mean');
    await expect.poll(() => column(1)).toEqual(['Hamburg', 'Berlin', 'Munich']);
    await sortBy('Facility');
    await expect.poll(() => column(1)).toEqual(['Berlin', 'Hamburg', 'Munich']);
    expect(await page.locator('[aria-sort=ascending]').innerText()).toBe('Facility');

    const [hamburg, berlin] = [await positionOf('Hamburg'), await positionOf('Berlin')];
    const colours = () => settled(page).then(() => Promise.all([hamburg, berlin].map((at) => pixelOf('#overlay', at))));
    const before = await colours();
    await page.locator('#facility-rows tr', { hasText: 'Hamburg' }).hover();
    const [pointedAt, other] = await colours();
    expect(pointedAt).toEqual(before[0]);
    expect(other).not.toEqual(before[1]);

    await page.mouse.click(berlin.x, berlin.y);
    await page.locator('#selection', { hasText: 'Berlin' }).waitFor();
    expect(await text('tr[aria-current=true]')).toContain('Berlin');
    await page.getByRole('button', { name: 'Close' }).click();
    await page.locator('#selection').waitFor({ state: 'hidden' });
  });

  test('removing and adding a facility show the change in cost, and can be undone', async () => {
    const { cost } = await loadTowns();
    const removed = await change('Hamburg', 'Remove');
    expect(removed).toMatchObject({ count: 2, cost: costOf(HUBS.slice(1)) });
    const rise = (removed.cost - cost).toLocaleString('en', { maximumSignificantDigits: 3 });
    expect(await text('#what-if')).toContain(`Removed Hamburg: cost +${rise} people × km`);
    expect(await press(page, 'Undo')).toMatchObject({ count: 3, cost });
    expect(await page.locator('#what-if').isVisible()).toBe(false);

    const hamburg = await positionOf('Hamburg');
    await page.getByRole('button', { name: 'Add a facility' }).click();
    const added = await after(page, () => page.mouse.click(hamburg.x - 80, hamburg.y + 45));
    expect(added).toMatchObject({ count: 4, cost: costOf([...HUBS, town('Bremen')]) });
    expect(await text('#what-if')).toMatch(/^Added Bremen: cost \+/);
    expect(await text('#legend')).toContain('Pinned facility');

    const proven = await tab('Solve').then(() => press(page, 'Prove the gap'));
    expect([proven.cost, parseFloat(proven.gap) < 2]).toEqual([added.cost, true]);
    expect(await text('#proof')).toContain('no solution with your changes');
    expect(await press(page, 'Start over')).toMatchObject({ count: 3, cost });
  });

  test('a pinned facility stays at any price, and is paid for', async () => {
    const { cost } = await loadTowns();
    expect((await change('Munich', 'Pin')).cost).toBeCloseTo(cost, 1);
    await tab('Solve');
    const dear = await type(page, 'Price of a facility', '1 million');
    expect([dear.count, await column(1)]).toEqual([1, ['Munich']]);
    expect(dear.cost - 1e6).toEqual(costOf([town('Munich')], { paid: 0 }));
    expect((await change('Munich', 'Remove')).problem).toMatch(/last facility/);
    expect((await change('Munich', 'Unpin')).cost).toBeLessThan(dear.cost);
    expect(await text('#what-if')).toMatch(/^Unpinned Munich: cost −/);
  });

  test('sites and existing facilities come from further files', async () => {
    await loadTowns();
    expect(await openPlots()).toMatchObject({ count: 3, cost: costOf(PLOTS.slice(0, 3)) });
    const old = ['Old depot', 48.3, 11];
    const withOld = await openPlaces('existing facilities', csv('lon,lat,name', [old.toReversed()]));
    expect(withOld).toMatchObject({ count: 3, cost: costOf([old, ...PLOTS.slice(0, 2)], { paid: 2 }) });
    expect(await text('#legend')).toMatch(/Existing facility\s+Unused candidate site/);

    await change('East plot', 'Pin');
    expect((await change('Old depot', 'Remove')).cost).toEqual(costOf(PLOTS.slice(1, 3)));
    expect(await text('#what-if')).toContain('All changes');
    await change('South plot', 'Remove');
    // A site that was removed stays shut, however cheap.
    await tab('Solve');
    await type(page, 'Price of a facility', 1);
    const [header, ...rows] = await download(page, 'facilities');
    const sites = rows.map((row) => ['site', 'site_name'].map((name) => row[header.indexOf(name)]).join());
    expect(sites.sort()).toEqual(['0,North plot', '1,East plot', '3,Spare plot']);

    await type(page, 'Price of a facility', PRICE);
    await press(page, 'Forget the existing facilities');
    expect((await press(page, 'Forget the candidate sites')).cost).toEqual(costOf(HUBS));
    expect((await choose(page, 'At points')).cost).toEqual(costOf(HUBS));
    expect((await openPlaces('candidate sites', 'a,b,c\n1,2,3\n')).problem).toMatch(/^places\.csv/);
  });

  test('capacity, greatest distance and penalty hold', async () => {
    await loadTowns();
    await type(page, 'Capacity', 40);
    expect(Math.max(...(await column(2)))).toBeLessThanOrEqual(40);
    expect(await column(5)).toEqual((await column(2)).map((load) => `${Math.round((100 * load) / 40)}%`));
    expect(await type(page, 'Capacity', 30)).toMatchObject({
      state: 'failed',
      problem: expect.stringMatching(/36.*30/),
    });
    await type(page, 'Capacity', '');

    await choose(page, 'At points');
    expect((await type(page, 'Greatest distance', 60)).count).toBe(6);
    expect(Math.max(...(await column(4)))).toBeCloseTo(km(town('Munich'), town('Augsburg')), 0);
    await type(page, 'Greatest distance', '');

    await type(page, 'Price of a facility', 1);
    await openPlots();
    await page.getByLabel('Capacity column of the candidate sites').waitFor();
    await after(page, () => page.getByLabel('Capacity column of the candidate sites').selectOption('room'));
    expect((await column(2))[(await column(1)).indexOf('North plot')]).toBe('20');
    await press(page, 'Forget the candidate sites');

    await choose(page, 'A count, k');
    await type(page, 'Facilities, k', 3);
    const partial = await type(page, 'Penalty', 90);
    expect(partial.cost).toEqual(costOf(HUBS, { paid: 0, penalty: 90 }));
    expect(partial.status).toContain('(2 unserved)');
    expect(await text('#legend')).toContain('Unserved client');
  });

  test('an amount that cannot be read is refused, and the solution stays', async () => {
    const { cost } = await loadTowns();
    const price = page.getByRole('textbox', { name: 'Price of a facility' });
    await price.fill('2,5');
    await price.press('Enter');
    expect(await price.evaluate((field) => field.validationMessage)).toMatch(/such as 2\.5/);
    expect((await choose(page, 'Default')).cost).toBeCloseTo(cost, 1);
    await choose(page, 'Fast');
  });

  test('a click on the curve sets the price that gives that count', async () => {
    // Four clear groups, so that one count holds over a wide range of prices and is suggested.
    const groups = Array.from({ length: 200 }, (_, i) => [
      12 * (i % 2) + Math.cos(i * i),
      12 * ((i >> 1) % 2) + Math.sin(3 * i * i + i),
    ]);
    const automatic = await drop(page, 'groups.csv', csv('x,y', groups));
    await tab('Curve');
    await press(page, 'Chart cost against count');
    const rows = (await page.locator('#price-rows tr').allInnerTexts()).map((row) => row.trim().split(/\s*\t\s*/));
    const counts = rows.map((row) => Number(row[1]));
    expect(counts.length).toBeGreaterThan(2);
    expect(counts).toEqual(counts.toSorted((a, b) => a - b));
    expect(rows.filter(([price]) => price.includes('suggested')).map((row) => Number(row[1]))).toEqual([
      automatic.count,
    ]);
    expect(await page.locator('.dot.suggested text').textContent()).toBe('Suggested');

    // A fresh solve at a price need not find the very solution that the sweep did.
    const cheapest = await press(page, `Set the price to ${rows.at(-1)[0]}`);
    expect(Math.abs(cheapest.count - counts.at(-1))).toBeLessThanOrEqual(1);
    const suggested = page.locator('.dot.suggested circle').last();
    expect(await after(page, () => suggested.click())).toMatchObject({ count: 4, price: automatic.price });
    const [ring, dot] = await Promise.all(
      ['#price-current circle', '.dot.suggested circle >> nth=0'].map((mark) => page.locator(mark).boundingBox()),
    );
    expect(ring.x + ring.width / 2).toBeCloseTo(dot.x + dot.width / 2, 0);
  });

  test('markup in a name stays text, on the page and in the picture', async () => {
    await loadTowns(
      TOWNS.map(([name, ...rest]) => [name === 'Munich' ? MARKUP : name, ...rest]),
      '<b>w',
    );
    const svg = await downloadText(page, 'picture');
    const parsed = await page.evaluate((svg) => {
      // The page's policy would refuse the picture's styles, with an error.
      const picture = new DOMParser().parseFromString(svg.replace(/<style>.*<\/style>/s, ''), 'image/svg+xml');
      const names = [...picture.querySelectorAll('#names text')].map((name) => name.textContent);
      return { names, strays: picture.querySelectorAll('parsererror, img, b').length };
    }, svg);
    expect(parsed).toEqual({ names: ['Berlin', 'Hamburg', MARKUP], strays: 0 });
    expect(svg).toContain('class="land"');
    await change(MARKUP, 'Pin');
    expect(await text('#what-if')).toContain(`Pinned ${MARKUP}`);
    expect(await text('#legend')).toContain('<b>w');
    expect(await page.locator('img[onerror], b').count()).toBe(0);
  });

  test('a cluster of embeddings shows its nearest names, and a long table has pages', async () => {
    const words = Array.from({ length: 180 }, (_, i) => {
      const [group, member] = [Math.floor(i / 3), i % 3];
      return [`${'abc'[member]}${group}`, 100 * group, [0, 1, -2][member], group % 2, group % 3, group % 5];
    });
    await tab('Solve');
    await drop(page, 'words.csv', csv('word,d1,d2,d3,d4,d5', words));
    expect((await type(page, 'Price of a facility', 20)).count).toBe(60);
    await tab('Table');
    expect((await column(1)).slice(0, 2)).toEqual(['a0 · b0 · c0', 'a1 · b1 · c1']);
    await page.getByRole('button', { name: 'Next' }).click();
    await expect.poll(() => text('#page')).toBe('51 to 60 of 60');
    expect((await column(1)).at(-1)).toBe('a59 · b59 · c59');
  });

  test('on a phone, a tap chooses a facility and nothing overflows', async () => {
    const phone = await watchedPage(browser, host.url, { viewport: { width: 360, height: 740 }, hasTouch: true });
    onTestFinished(() => phone.page.close());
    await phone.page.goto(`${host.url}?data=cities&points=1000`);
    const { count } = await settled(phone.page);
    await phone.page.getByRole('tab', { name: 'Table' }).tap();
    await phone.page.locator('#facility-rows button').first().tap();
    const remove = phone.page.getByRole('button', { name: 'Remove' });
    expect((await after(phone.page, () => remove.tap())).count).toBe(count - 1);
    for (const card of ['#result', '#legend', '#toolbar', '#facility-table', '#tab-compare']) {
      const { x, width } = await phone.page.locator(card).boundingBox();
      expect([card, x >= 0 && x + width <= 360]).toEqual([card, true]);
    }
    expect(phone.problems).toEqual([]);
  });
});
