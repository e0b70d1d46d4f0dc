// Package reference is the plain interpreter of behaviour models, which checks the answers of the engine.
//
// It reads the syntax tree and follows the definitions of docs/language.md and docs/theory.md, one trace at
// a time. It shares no code with the searches, not even the evaluation of expressions, so a mistake in an
// explorer cannot confirm itself. Keep it so: of the engine it imports only package halt.
//
// A [Model] has the steps of a behaviour, with guards that are formulas. A [Projection] keeps those of some
// [Products]. A [Setting] is the projections S, M and L of a check, on which it replays witnesses.
// A [Trial] takes random walks in settings, for a second opinion on what was found to hold.
//
// A step with a value or an index out of range, or a divisor of zero, is left out. Reporting it is the
// business of the engine. Nothing here is safe for concurrent use.
package reference
