// Package analysis answers questions about a feature model: how many products it has, which features are dead or
// go together, which rules forbid a product or are redundant, and how it differs from another model. It needs the
// solver and the counter, and no BDDs. Most questions are methods of [Encoding].
//
// At the end of its context, whatever returns no error abandons the work as package halt describes.
package analysis
