/** The options that go to the reader of each file. */
export const READ_OPTIONS = [
  'format',
  'columns',
  'weights',
  'nameColumn',
  'skipInvalid',
  'delimiter',
  'decimal',
  'header',
  'skipLines',
  'encoding',
  'sheet',
  'entry',
  'orient',
] as const;
