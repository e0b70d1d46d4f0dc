package report

import (
	"fmt"

	"spinal/cmd/spinal/internal/webpage"
	"spinal/cmd/spinal/internal/words"
	"spinal/engine/runner"
)

// A Baseline says how the tests compare with those of an earlier record.
type Baseline struct {
	// Name is the label of that record, or else its file.
	Name                string
	NewlyFailing, Fixed []runner.TestID
}

// A baselineJSON has no keys unless there is a baseline.
type baselineJSON struct {
	NewlyFailing []runner.TestID `json:"newly_failing,omitzero"`
	Fixed        []runner.TestID `json:"fixed,omitzero"`
}

func (b *Baseline) json() baselineJSON {
	if b == nil {
		return baselineJSON{}
	}
	return baselineJSON{notNull(b.NewlyFailing), notNull(b.Fixed)}
}

// A changedTest is one that is newly failing or fixed.
type changedTest struct {
	product string
	runner.Result
}

// A change is all tests of one of those kinds.
type change struct {
	title string
	tests []changedTest
}

// changes returns both kinds, or none if there is no baseline.
func (s Series) changes() []change {
	b := s.Baseline
	if b == nil {
		return nil
	}
	name := words.Printable(b.Name)
	return []change{
		s.changeOf("Newly failing since "+name, b.NewlyFailing, runner.Fail),
		s.changeOf("Fixed since "+name, b.Fixed, runner.Pass),
	}
}

func (s Series) changeOf(title string, ids []runner.TestID, verdict runner.Verdict) change {
	c := change{title: fmt.Sprintf("%s: %s", title, words.Count(len(ids), "test"))}
	isWanted := map[runner.TestID]bool{}
	for _, id := range ids {
		isWanted[id] = true
	}
	for i, run := range s.Result.Runs {
		product := s.run(i).productName()
		for _, t := range run.Report.Results {
			if isWanted[t.ID] && t.Verdict == verdict {
				delete(isWanted, t.ID)
				c.tests = append(c.tests, changedTest{product, t})
			}
		}
	}
	return c
}

func (s Series) printChanges(p *page) {
	const shownTests = 10
	for _, c := range s.changes() {
		p.printf("%s\n", c.title)
		for _, t := range c.tests[:min(len(c.tests), shownTests)] {
			p.printf("  %d in %s: %s\n", t.Number, t.product, words.Cut(words.Test(t.Result), detailWidth))
		}
		if len(c.tests) > shownTests {
			p.printf("  ... and %d more, which --json lists\n", len(c.tests)-shownTests)
		}
	}
	if s.Baseline != nil {
		p.printf("\n")
	}
}

func (c change) section() webpage.Change {
	return webpage.Change{Title: c.title, Tests: each(c.tests, func(t changedTest) webpage.ChangedTest {
		row := webpage.ChangedTest{Product: t.product, Test: words.Test(t.Result), Mark: testMark(t.Result)}
		if t.Verdict != runner.Pass {
			row.Problem = testID(t.Result)
		}
		return row
	})}
}
