package twise

import (
	"fmt"

	"spinal/sat"
)

// The memory is planned before the table is made. It has a bit for each literal of each conceivable
// interaction, and is nearly all that packing takes besides the rows, whose number nothing tells in advance.

// A SizeError says that the interactions do not fit in the memory, and in how many bytes they would.
type SizeError struct{ Bytes int64 }

func (e *SizeError) Error() string { return fmt.Sprintf("the interactions need %d bytes", e.Bytes) }

// formulaBytes estimates what a formula takes, with its copies in solvers and the model that it came from.
func formulaBytes(f *sat.CNF) int64 {
	const (
		bytesPerVariable = 1000
		bytesPerLiteral  = 60
	)
	return bytesPerVariable*int64(f.Vars) + bytesPerLiteral*int64(f.Size())
}

// packingBytes returns what the tables take while the first sample is made.
func (c *covering) packingBytes() int64 {
	const bytesPerStem = 12 // to list it and count its open interactions
	bytes := tableBytes(c.strength, c.variables) + bytesPerStem*int64(lineCount(c.strength, c.variables))
	if c.strength == MaxStrength {
		bytes += tableBytes(2, c.variables)
	}
	return bytes
}

// room returns the memory that the formula leaves. That is some in any case, since its size is an estimate.
func (c *covering) room() int64 {
	const leastShare = 8
	return max(c.Memory-formulaBytes(c.Formula), c.Memory/leastShare)
}

// fit returns a [*SizeError] if the tables are too large, and then works on fewer variables.
func (c *covering) fit() error {
	needed := c.packingBytes()
	if needed <= c.room() {
		return nil
	}
	for c.variables > 0 && c.packingBytes() > c.room()/2 { // the rows need room too
		c.variables -= 1 + c.variables/wordBits
	}
	return &SizeError{needed + formulaBytes(c.Formula)}
}

// spareWhileShrinking estimates the bytes that are left while the given number of rows is shrunk. They are negative if
// there is no room for that.
func (c *covering) spareWhileShrinking(rows int) int64 {
	const bytesPerLoss = 4
	losses := workers * bytesPerLoss * int64(rows) * int64(c.variables)
	pool := int64(2*poolSize(rows) + maxHard)
	graph := pool * (pool + 2*int64(c.reduction.formula.Vars)) / 8
	required := tableBytes(c.strength, c.variables)
	return c.room() - (c.packingBytes() + required + losses + graph)
}
