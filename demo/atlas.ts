import { atlasFile, type AtlasScale } from '../src/io/map/atlas.js';

export async function fetchAtlas(scale: AtlasScale): Promise<object> {
  const response = await fetch(atlasFile(scale));
  if (!response.ok) throw new Error(`The coasts and borders could not be fetched (status ${response.status}).`);
  return (await response.json()) as object;
}
