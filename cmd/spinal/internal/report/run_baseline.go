package report

import (
	"fmt"
	"slices"

	"spinal/cmd/spinal/internal/webpage"
	"spinal/cmd/spinal/internal/words"
	"spinal/engine/runner"
	"spinal/models"
)

// A Baseline says how the tests compare with those of an earlier record.
type Baseline struct {
	// Name is the label of that record, or else its file.
	Name                string
	NewlyFailing, Fixed []runner.TestID
	NewlyBroken         []models.Product
}

// A baselineJSON has no keys unless there is a baseline.
type baselineJSON struct {
	NewlyFailing []runner.TestID  `json:"newly_failing,omitzero"`
	Fixed        []runner.TestID  `json:"fixed,omitzero"`
	NewlyBroken  []models.Product `json:"newly_broken,omitempty"`
}

func (b *Baseline) json() baselineJSON {
	if b == nil {
		return baselineJSON{}
	}
	return baselineJSON{notNull(b.NewlyFailing), notNull(b.Fixed), b.NewlyBroken}
}

// A changedTest is one that is newly failing or fixed.
type changedTest struct {
	product string
	runner.Result
}

// A brokenProduct is one that is newly broken.
type brokenProduct struct{ name, reason string }

// A change is all of one of those kinds.
type change struct {
	title  string
	tests  []changedTest
	broken []brokenProduct
}

// changes returns each kind, or none if there is no baseline.
func (s Series) changes() []change {
	b := s.Baseline
	if b == nil {
		return nil
	}
	name := words.Printable(b.Name)
	var changes []change
	if len(b.NewlyBroken) > 0 {
		changes = append(changes, s.breakage("Newly broken since "+name, b.NewlyBroken))
	}
	return append(changes,
		s.changeOf("Newly failing since "+name, b.NewlyFailing, runner.Fail),
		s.changeOf("Fixed since "+name, b.Fixed, runner.Pass))
}

func (s Series) breakage(title string, products []models.Product) change {
	c := change{title: fmt.Sprintf("%s: %s", title, words.Count(len(products), "product"))}
	for _, product := range products {
		i := slices.IndexFunc(s.Result.Runs, func(run runner.ProductRun) bool {
			return run.Report.Broken != "" && slices.Equal(run.Product, product)
		})
		c.broken = append(c.broken, brokenProduct{s.run(i).productName(), s.Result.Runs[i].Report.Broken})
	}
	return c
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
		for _, product := range c.broken {
			p.printf("  %s: %s\n", product.name, words.Cut(words.Printable(product.reason), detailWidth))
		}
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
	section := webpage.Change{Title: c.title, Tests: each(c.tests, func(t changedTest) webpage.ChangedTest {
		row := webpage.ChangedTest{Product: t.product, Test: words.Test(t.Result), Mark: testMark(t.Result)}
		if t.Verdict != runner.Pass {
			row.Problem = testID(t.Result)
		}
		return row
	})}
	for _, product := range c.broken {
		mark := webpage.Mark{Tone: webpage.Bad, Word: "broken"}
		row := webpage.ChangedTest{Product: product.name, Test: product.reason, Mark: mark}
		section.Tests = append(section.Tests, row)
	}
	return section
}
