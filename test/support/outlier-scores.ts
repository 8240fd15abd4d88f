import { splitSurvey } from './hold-out.js';
import { rmsDifference } from './measures.js';
import { isSpoiled, spoiled } from './spoil.js';

export function geometricMean(ratios) {
  return Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
}

/** Hold-out errors over that of the clean survey's default fit: spoiled and `kept` or `rejected`, and `clean` under 'reject'. */
export function scoreOutliers(survey, fitScattered) {
  const { domain, training, test } = splitSurvey(survey, 'points');
  const dirty = splitSurvey(spoiled(survey), 'points').training;
  const [base, clean, kept, rejected] = [training, dirty].flatMap((points) =>
    ['keep', 'reject'].map((outliers) => {
      const { spline, report } = fitScattered(points, { domain, outliers });
      return { report, error: rmsDifference(spline.evaluate(test).value, test.z) };
    }),
  );
  return {
    kept: kept.error / base.error,
    rejected: rejected.error / base.error,
    clean: clean.error / base.error,
    blunders: survey.z.filter((_, i) => isSpoiled(i)).length,
    suspects: kept.report.outliers.count,
    warnings: kept.report.warnings,
    lost: clean.report.outliers.count / training.z.length,
  };
}
