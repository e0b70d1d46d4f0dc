package models

// An Outcome is how the build or the test of a product ended.
type Outcome string

// The outcomes, as a file of results spells them.
const (
	Pass Outcome = "pass"
	Fail Outcome = "fail"
	// Skip says that the run could not tell.
	Skip Outcome = "skip"
)

// IsValid reports whether o is one of the three outcomes.
func (o Outcome) IsValid() bool { return o == Pass || o == Fail || o == Skip }

// A Result is one run of a build or a test for a product.
type Result struct {
	Product Configuration
	Outcome Outcome
	// Log is the path of a file with what the run printed. It is empty if there is none.
	Log string
}
