import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Dataset } from '../../../core/data/dataset';
import { InputError } from '../../../core/errors';
import { Notes } from '../../../core/notes';
import { read, valuesOf } from '../../support';

const table = await read(`x,y,sex,odd name,a-b,ok,start,end
1,10,f,5,7,Yes,2020-02-28,2020-03-01
2,NA,m,6,8,no,2019-02-28,2019-03-01
3,30,f,7,9,YES,2020-01-01,
4,40,,8,0,No,2020-01-01,2021-01-01`);
const value = (source) => valuesOf(new Dataset(table, new Notes()).variable(source).column);

test.each([
  ['-2^2', -4],
  ['1+2^2', 5],
  ['2^3^2', 512],
  ['2^-1', 0.5],
  ['2^-1*4', 2],
  ['8/4/2', 1],
  ['8-4-2', 2],
  ['2*7%4', 6],
  ['-7 % 3', 2],
  ['!1 == 2', 1],
  ['1 || 0 && 0', 1],
  ['round(2.5) + round(3.5) + round(1.234, 2)', 7.23],
  ['min(3, 1, 2) + max(1, 5) + abs(-1) + floor(1.9) + ceil(1.1) + sqrt(4) + log(exp(0))', 12],
  ['1e3 + .5', 1000.5],
])('%s is %d, as in R', (source, expected) => {
  expect(value(source)[0]).toBe(expected);
});

test.each([
  ['x + y', [11, null, 33, 44]],
  ['x - y', [-9, null, -27, -36]],
  ['y * 0', [0, null, 0, 0]],
  ['y / x', [10, null, 10, 10]],
  ['y > 5 || x > 0', [1, null, 1, 1]],
  ['y^0', [1, null, 1, 1]],
  ['missing(y) + missing(sex)', [0, 1, 0, 1]],
  ['if(x == 2, 0, y)', [10, 0, 30, 40]],
  ['if(y > 20, 1, 0)', [0, null, 1, 1]],
  ["if(x < 3, 'low', sex)", ['low', 'low', 'f', null]],
  ['if(x > 2, NA, x)', [1, 2, null, null]],
  ["sex == 'f'", [1, 0, 1, null]],
  ["ok == 'yes'", [1, 0, 1, 0]],
  ['ok * 2', [2, 0, 2, 0]],
  ['`odd name` - x', [4, 4, 4, 4]],
  ['a-b', [7, 8, 9, 0]],
  ['X', [1, 2, 3, 4]],
  ['days(start, end)', [2, 1, null, 366]],
  ["start >= '2020-01-01'", [1, 0, 1, 1]],
  ['rownumber()', [1, 2, 3, 4]],
  ['ecdf(y)', [1 / 3, null, 2 / 3, 1]],
  ['bin(x, 2)', [1, 1, 2, 2]],
  ['bin(y, 2)', [1, null, 1, 2]],
])('%s', (source, expected) => {
  expect(value(source)).toEqual(expected);
});

test.each([
  ['x = 1', /Write == instead/],
  ['x > 1 & y > 1', /Write && instead/],
  ['1 < x < 3', /cannot be chained/],
  ['log(x', /closing bracket/],
  ["sex == 'f", /never closed/],
  ['lgo(x)', /Did you mean log/],
  ['log(x, 2)', /Write log\(x\)/],
  ['sexx', /Did you mean "sex"/],
  ['odd nane', /Did you mean "odd name"/],
  ['sex + 1', /"f" on line 2, which is not a number/],
  ['end - start', /Use days/],
  ['1 + factor(x)', /whole regressor/],
  ['bin(x, y)', /whole number/],
  ['constructor(1)', /no function/],
  ['__proto__ + 1', /no column/],
  [`${'('.repeat(5000)}1${')'.repeat(5000)}`, /levels deep/],
  [`1${'+1'.repeat(5000)}`, /levels deep/],
])('a fault is explained: case %#', (source, message) => {
  expect(() => value(source)).toThrow(message);
});

test('a level that never occurs gets a warning', () => {
  const notes = new Notes();
  new Dataset(table, notes).variable("sex == 'F'");
  expect(notes.all[0].message).toBe('"sex" is never "F". Its values are "f" and "m".');
});

test('any sequence of tokens ends in a column or a clear error', () => {
  const words =
    "x y sex ok start `odd name` 1 0 2.5 1e999 'f' '' NA ( ) ( ) , + - * / % ^ == != < >= && || ! = log( if( days( bin( ecdf( min( round( factor( missing( rownumber( ' `";
  const token = fc.oneof(
    { weight: 20, arbitrary: fc.constantFrom(...words.split(' ')) },
    fc.string({ unit: 'binary', maxLength: 3 }),
  );
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      fc.constantFrom('x', 'y', 'sex', 'ok', 'start', '2', "'f'", 'NA'),
      fc
        .tuple(tie('tree'), fc.constantFrom('+', '^', '==', '<', '&&', '%'), tie('tree'))
        .map((parts) => `(${parts.join(' ')})`),
      fc
        .tuple(
          fc.constantFrom('if', 'days', 'bin', 'ecdf', 'min', 'round'),
          fc.array(tie('tree'), { maxLength: 3 }),
        )
        .map(([name, args]) => `${name}(${args})`),
    ),
  }));
  fc.assert(
    fc.property(
      fc.oneof(
        tree,
        fc.array(token, { maxLength: 12 }).map((tokens) => tokens.join(' ')),
      ),
      (source) => {
        try {
          return value(source).length === 4;
        } catch (error) {
          return error instanceof InputError;
        }
      },
    ),
    { numRuns: 10_000 },
  );
});
