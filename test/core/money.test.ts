import { test } from 'tap';
import { formatMoney, readCents } from '../../src/core/money.js';

test('an amount is read as people and spreadsheets write it', async (t) => {
  const cases = {
    '182': 18_200,
    '111.11': 11_111,
    '111,1': 11_110,
    '1,234': 123_400,
    '1.234': 123_400,
    '1,234.56': 123_456,
    '1.234.567,8': 123_456_780,
    '1 234,56': 123_456,
    "1'234.50": 123_450,
    '1,23,456.78': 12_345_678,
    '0.125': 13,
    '111.10999999': 11_111,
    '1234.565': 123_457,
    '-5': -500,
    '1,2,3': undefined,
    '1.234.5': undefined,
    '': undefined,
  };
  t.strictSame(Object.fromEntries(Object.keys(cases).map((text) => [text, readCents(text)])), cases);
});

test('money is shown with the decimals that its currency has', async (t) => {
  t.same(
    ['EUR', 'JPY', 'XXX', 'CREDITS'].map((currency) => formatMoney(123_400, currency)),
    ['€1,234.00', '¥1,234', '1,234.00', '1,234.00 CREDITS'],
  );
});
