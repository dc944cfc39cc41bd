/** Reproduces the papers' studies. Words on the command line choose parts, and --write puts the tables into the docs. */
import { chenTripathi, newey } from './chen-tripathi';
import { crommen, exogeneitySize } from './crommen';
import { devereuxTripathi } from './devereux-tripathi';
import { infarction, sensitivityCoverage } from './fan-liu';
import { frandsen } from './frandsen';
import { chosen } from './page';
import { runner } from './study';

const PARTS = {
  'sensitivity-coverage': sensitivityCoverage,
  'exogeneity-size': exogeneitySize,
  frandsen,
  'chen-tripathi': chenTripathi,
  newey,
  crommen,
  refreshment: devereuxTripathi,
  infarction,
};

async function main() {
  for (const [name, part] of Object.entries(PARTS)) if (chosen(name)) await part();
  runner.stop();
}

void main();
