/** Answering a request, and verifying the answer. */
export { isCurrent } from "./current.ts";
export { parsePresentation, type Presentation } from "./presentation.ts";
export type { Match, ReviewPart } from "./review-part.ts";
export { reviewRequest, type Review } from "./review.ts";
export { packShortAnswer, shortAnswerIn } from "./short.ts";
export { formatAttempt, parseAttempt } from "./spend-log.ts";
export { spendIn, type ReplayStore } from "./store.ts";
export { REJECTIONS, type Verdict } from "./verdict.ts";
