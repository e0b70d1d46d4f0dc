// Package blame finds the interactions of features that make a build or a test fail, in few runs.
//
// It assumes that a product fails exactly if it has a cause: one of some interactions of at most T features. So the
// candidates for a failing product are its interactions that no passing product has (candidates.go). The failures are
// put into groups that one candidate each explains (group.go). Then three kinds of run follow:
//
//   - While a group has several candidates, a product with half of them tells which half it is (halve.go).
//   - The candidate that is left must fail whatever the other features are, and be needed whole (confirm.go).
//   - Pairs that only failing products had are tried without the causes, which may have hidden another (cover.go).
//
// Products that are likely to be skipped are left out (skips.go), and causes that are too large are shown to be so
// (larger.go).
//
// The next products depend on nothing but the runs so far (assess.go), so a search can be stopped, resumed, or
// have its runs made elsewhere. Search.go makes the runs through a callback, several at a time (jobs.go).
//
// At the end of its context, whatever returns no error abandons the work as package halt describes.
package blame
