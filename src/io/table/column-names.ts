// What a column's name says about its role.

/** `pickupLat` and `Pickup_LAT (°)` both give `pickup lat`. */
function plain(name: string): string {
  const words = name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .replace(/[([][^\d()[\]][^()[\]]*[)\]]/g, ' ')
    .toLowerCase();
  return words.replace(/[^\p{L}\p{N}]+/gu, ' ').trim();
}

const matcher =
  (pattern: RegExp) =>
  (name: string): boolean =>
    pattern.test(plain(name));

export const isLatitude = matcher(/(^| )(lat|latitude|latitud|breitengrad)( |$)/);
/** `long` is also a plain word, as in `long term`. */
export const isLongitude = matcher(/(^| )((lon|lng|longitude|longitud|längengrad)( |$)|long( deg| degrees| dd)?$)/);
export const isAxis = ['x|easting', 'y|northing', 'z'].map((axis) =>
  matcher(new RegExp(`^((point|pos|position|coords?|coordinates|location|xyz) )?(${axis})( coord| coordinate)?$`)),
);
export const isRowCounter = matcher(
  /^(unnamed 0|index level \d+|index|idx|row|rowid|rownames?|row (number|names?)|no|nr|)$/,
);
const THINGS =
  'customer|client|user|store|shop|site|item|order|product|node|point|station|stop|object|feature|record|sample|doc|image';
const CODES = 'fid|gid|geoid|geonameid|key|label|zip|zipcode|postcode|fips';
export const isIdentifier = matcher(
  new RegExp(`(^| )(id|name|uuid|code|no|nr)$|^id |^(${THINGS}) ?(id|number)$|^(${CODES})$`),
);
/** What heads the first column of a cost table. */
export const isClient = matcher(/^(id|name|clients?|customers?|from|origin|from to)$/);
export const isDemand = matcher(/^(demand|weights?|population)$/);

export function isKnownName(name: string): boolean {
  return (
    /\p{L}/u.test(name) && [isLatitude, isLongitude, ...isAxis, isRowCounter, isIdentifier].some((test) => test(name))
  );
}

/** A few names for a message. */
export function listNames(names: readonly string[], most = 12): string {
  const shown = names.length <= most ? names : [...names.slice(0, most - 2), '…', names[names.length - 1]];
  return shown.map((name) => (name.length > 40 ? `${name.slice(0, 40)}…` : name).replace(/\p{Cc}/gu, ' ')).join(', ');
}
