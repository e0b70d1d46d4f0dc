// Package junit writes the results of a run as JUnit XML.
package junit

import (
	"encoding/xml"
	"fmt"
	"strings"
	"time"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine/runner"
)

type document struct {
	XMLName xml.Name `xml:"testsuites"`
	Suites  []suite
}

type suite struct {
	XMLName  xml.Name   `xml:"testsuite"`
	Name     string     `xml:"name,attr"`
	Tests    int        `xml:"tests,attr"`
	Failures int        `xml:"failures,attr"`
	Errors   int        `xml:"errors,attr"`
	Skipped  int        `xml:"skipped,attr"`
	Time     string     `xml:"time,attr"`
	Cases    []testCase `xml:"testcase"`
	Note     string     `xml:"system-out,omitempty"`
}

type testCase struct {
	Name    string   `xml:"name,attr"`
	Class   string   `xml:"classname,attr"`
	Time    string   `xml:"time,attr"`
	Failure *problem `xml:"failure"`
	Error   *problem `xml:"error"`
	Skipped *problem `xml:"skipped"`
	Note    string   `xml:"system-out,omitempty"`
	Stderr  string   `xml:"system-err,omitempty"`
}

type problem struct {
	Message string `xml:"message,attr"`
	Details string `xml:",chardata"`
}

// newProblem has the reason in the body too, since many viewers show only that.
func newProblem(reason, details string) *problem {
	return &problem{Message: reason, Details: reason + "\n" + details}
}

func seconds(d time.Duration) string { return fmt.Sprintf("%.3f", d.Seconds()) }

// A Suite is the run of one product.
type Suite struct {
	// Name is that of the model, and Product, which may be empty, that of its product.
	Name, Product string
	Report        *runner.Report
	// Details says what happened in a test that did not pass.
	Details func(runner.Result) string
	// Undecided, unless it is empty, says why the run as a whole is. It becomes an error, so that no viewer
	// shows the run as a success.
	Undecided string
}

// class returns the class name of the tests. Viewers take what is before its last dot for a package, and some split
// that at its own dots. So the only dot is between the model and the product.
func (s Suite) class() string {
	undotted := func(name string) string { return strings.ReplaceAll(name, ".", "_") }
	return strings.TrimSuffix(undotted(s.Name)+"."+undotted(s.Product), ".")
}

// Marshal returns a report in which an inconclusive test is skipped.
func Marshal(suites ...Suite) ([]byte, error) {
	var d document
	classes := map[string]int{}
	for _, s := range suites {
		classes[s.class()]++
		if n := classes[s.class()]; n > 1 { // viewers merge those of one name
			s.Product += fmt.Sprintf(" (%d)", n)
		}
		d.Suites = append(d.Suites, suiteOf(s))
	}
	data, err := xml.MarshalIndent(d, "", "\t")
	return fmt.Appendf(nil, "%s%s\n", xml.Header, data), err
}

func suiteOf(run Suite) suite {
	report := run.Report
	listed := func(v runner.Verdict) int { return report.Count(v) - report.Unlisted[v] }
	s := suite{
		Name:     strings.TrimSpace(run.Name + " " + run.Product),
		Failures: listed(runner.Fail),
		Skipped:  listed(runner.Inconclusive),
		Note:     words.Unlisted(report),
	}
	var total time.Duration
	for _, r := range report.Results {
		s.Cases = append(s.Cases, caseOf(r, run.class(), run.Details))
		total += r.Duration
	}
	whole := testCase{Name: "the run", Class: run.class(), Time: seconds(0)}
	switch {
	case report.Broken != "":
		whole.Error = newProblem(report.Broken, report.BrokenLog)
	case run.Undecided != "":
		whole.Error = newProblem(run.Undecided, "")
	}
	if whole.Error != nil {
		s.Errors = 1
		s.Cases = append(s.Cases, whole)
	}
	s.Note = strings.TrimSpace(s.Note + "\n" + words.Kept(report))
	if report.Hurried {
		s.Note = strings.TrimSpace(s.Note + "\n" + words.Hurried)
	}
	s.Tests = len(s.Cases)
	s.Time = seconds(total)
	return s
}

// nameWidth is the room for the trace in the name of a test. Some viewers keep only 255 characters.
const nameWidth = 200

func caseOf(r runner.Result, class string, details func(runner.Result) string) testCase {
	c := testCase{
		Name:   fmt.Sprintf("%s #%s", words.Cut(words.Test(r), nameWidth), r.ID),
		Class:  class,
		Time:   seconds(r.Duration),
		Stderr: r.Stderr,
	}
	if r.Kept {
		c.Note = "It has passed in an earlier run, and was not run again."
	}
	if r.Unfinished != "" {
		c.Note = fmt.Sprintf("The program printed %q without a line end.", r.Unfinished)
	}
	switch r.Verdict {
	case runner.Fail:
		c.Failure = newProblem(r.Reason, details(r))
	case runner.Inconclusive:
		c.Skipped = newProblem(r.Reason, details(r))
	case runner.Pass:
	}
	return c
}
