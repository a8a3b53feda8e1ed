'use client';
import { createElement, useEffect, useState } from 'react';
import { solveRings } from '../solve-rings.mjs';

export default function Page() {
  const [outcome, setOutcome] = useState();
  useEffect(() => void solveRings(new URLSearchParams(location.search).get('backend')).then(setOutcome), []);
  return outcome ? createElement('output', null, JSON.stringify(outcome)) : null;
}
