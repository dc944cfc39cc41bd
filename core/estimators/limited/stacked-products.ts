import { addBlock, asColumn, type Matrix, transpose, zeros } from '../../numeric/matrix';
import { applyTransposed, crossProduct, gram, groupSums } from '../../numeric/products';
import { scratchSpace } from '../../numeric/scratch';
import { times } from '../../numeric/vector';
import type { Clusters } from '../sampling';

/** A matrix, each of whose rows is multiplied by a number. */
type ScaledRows = [rows: Matrix, factors: Float64Array];

const productSpace = scratchSpace(Float64Array);

/** Σ s·s′ over rows or clusters, where s is a row of all the blocks side by side. That wide matrix is never held. */
export function stackedProducts(blocks: ScaledRows[], clusters?: Clusters): Matrix {
  const starts = [0];
  for (const [{ columns }] of blocks) starts.push(starts[starts.length - 1] + columns);
  const width = starts[blocks.length];
  if (clusters) {
    const sums = zeros(clusters.count, width);
    blocks.forEach(([rows, factors], k) =>
      addBlock(sums, groupSums(rows, factors, clusters.codes, clusters.count), 0, starts[k]),
    );
    return gram(sums);
  }
  const result = zeros(width, width);
  const both = productSpace(blocks[0][1].length);
  blocks.forEach(([left, first], j) =>
    blocks.forEach(([right, second], k) => {
      if (k < j) return;
      times(first, second, both);
      const block =
        right.columns === 1
          ? asColumn(applyTransposed(left, times(both, right.values, both)))
          : crossProduct(left, right, both);
      addBlock(result, block, starts[j], starts[k]);
      if (k > j) addBlock(result, transpose(block), starts[k], starts[j]);
    }),
  );
  return result;
}
