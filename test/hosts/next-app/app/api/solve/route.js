import { solveRings } from '../../../solve-rings.mjs';

export async function GET(request) {
  return Response.json(await solveRings(new URL(request.url).searchParams.get('backend')));
}
