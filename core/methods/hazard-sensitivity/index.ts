import { defineMethod } from '../../model/method';
import { options } from './options';

export const hazardSensitivity = defineMethod({
  id: 'hazard-sensitivity',
  title: 'Hazard ratios under dependent censoring',
  command: { id: 'hazardSensitivity', title: 'Hazard Ratios under Dependent Censoring' },
  summary: "Shows how far a Cox model's hazard ratios survive dependence between duration and dropout.",
  citation: '',
  options,
  run() {
    throw new Error('This method is not built yet.');
  },
});
