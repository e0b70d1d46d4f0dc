package junit

import (
	"encoding/xml"
	"fmt"
	"strings"

	"spinal/engine"
)

// Checks are the verdicts on one implementation, or on one step of a plan.
type Checks struct {
	// Name is that of the specification, and Product, which may be empty, that of the step's product.
	Name, Product string
	Verdicts      []Verdict
	// Note has what the verdicts rest on, and any warning.
	Note string
}

// A Verdict is one property, or the check as a whole if that has none.
type Verdict struct {
	Name    string
	Outcome engine.Outcome
	// Reason and Details say why it fails or is undecided.
	Reason, Details string
}

// MarshalChecks returns a report with a test for each verdict. One that is undecided is an error, so that no viewer
// shows the check as a success.
func MarshalChecks(all ...Checks) ([]byte, error) {
	var d document
	classes := map[string]int{}
	for _, c := range all {
		class := c.class()
		classes[class]++
		if n := classes[class]; n > 1 { // viewers merge those of one name
			c.Product += fmt.Sprintf(" (%d)", n)
		}
		d.Suites = append(d.Suites, c.suite())
	}
	data, err := xml.MarshalIndent(d, "", "\t")
	return fmt.Appendf(nil, "%s%s\n", xml.Header, data), err
}

func (c Checks) class() string { return Suite{Name: c.Name, Product: c.Product}.class() }

// suite gives no times, since the checks take turns and share their work.
func (c Checks) suite() suite {
	name := strings.TrimSpace(c.Name + " " + c.Product)
	s := suite{Name: name, Tests: len(c.Verdicts), Time: seconds(0), Note: c.Note}
	for _, v := range c.Verdicts {
		test := testCase{Name: v.Name, Class: c.class(), Time: seconds(0)}
		switch v.Outcome {
		case engine.Fails:
			test.Failure = newProblem(v.Reason, v.Details)
			s.Failures++
		case engine.Undecided:
			test.Error = newProblem(v.Reason, v.Details)
			s.Errors++
		case engine.Holds:
		}
		s.Cases = append(s.Cases, test)
	}
	return s
}
