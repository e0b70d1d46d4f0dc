package runner

// A share says which tests of a product are to be run in which shard.
type share struct {
	// earlierTests counts those of the products before it, in all shards.
	earlierTests int
	// owner is the shard that gets all its tests, or testByTest.
	owner int
}

// testByTest has the shards take the tests in turn.
const testByTest = -1

// isIn reports whether the test with an index is for the shard of the options.
func (s share) isIn(options Options, index int) bool {
	switch {
	case options.Shards <= 1:
		return true
	case s.owner == testByTest:
		return (s.earlierTests+index)%options.Shards == options.Shard
	}
	return s.owner == options.Shard
}

// ownersOf deals whole products out to the shards, so that each is built once, unless there are too few for that.
// Those that are known to have nothing to run come last, so that the others are spread evenly.
func ownersOf(products []Options) []int {
	owners := make([]int, len(products))
	dealt := 0
	for _, wantsIdle := range []bool{false, true} {
		for i, options := range products {
			isIdle := options.Tests != nil && len(options.Tests) == 0 && options.Walks == 0
			switch {
			case options.Shards <= 1 || len(products) < options.Shards:
				owners[i] = testByTest
			case isIdle == wantsIdle:
				owners[i] = dealt % options.Shards
				dealt++
			}
		}
	}
	return owners
}
