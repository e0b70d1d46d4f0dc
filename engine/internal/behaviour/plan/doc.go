// Package plan chooses the products to test, and writes the tests for each. docs/theory.md says what they cover.
//
// A plan with weaker tests is better than none. So each costly job has a limit, past which it does less:
//
//	arrival.go     how many states a target is told apart from, and how long such tests may get
//	effects.go     the same, in a part of a network
//	separate.go    the searches for what tells two states apart
//	complete.go    the work on complete tests
//	small.go       the size up to which a network is tested as a whole
//	goals.go       the search for all the products that reach a rule
//	parts.go       the states of a part in which silence and changes of variables are looked for
//	withdrawal.go  the comparison with an earlier product
package plan
