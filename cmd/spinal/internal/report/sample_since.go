package report

import (
	"path/filepath"
	"slices"
	"strings"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
	"spinal/models/format"
)

// What is here is for a sample that goes on from an earlier one.

type revisionJSON struct {
	Mended          int                  `json:"mended"`
	Dropped         int                  `json:"dropped"`
	Added           int                  `json:"added"`
	Changes         []mendedRowJSON      `json:"changes"`
	AddedFeatures   []models.FeatureName `json:"added_features"`
	RemovedFeatures []models.FeatureName `json:"removed_features"`
}

type mendedRowJSON struct {
	// Row is its number in the earlier sample, and Number that in the new one, or nil if it is dropped.
	Row    int                  `json:"row"`
	Number *int                 `json:"number"`
	On     []models.FeatureName `json:"on"`
	Off    []models.FeatureName `json:"off"`
	Fewest bool                 `json:"fewest"`
}

// revisionOf returns nil for a sample that has no revision.
func revisionOf(s *engine.Sample) *revisionJSON {
	if s.Revision == nil {
		return nil
	}
	r := &revisionJSON{
		Added:           s.Size - s.Kept,
		Changes:         []mendedRowJSON{},
		AddedFeatures:   notNull(s.Revision.AddedFeatures),
		RemovedFeatures: notNull(s.Revision.RemovedFeatures),
	}
	for i, row := range s.Revision.Rows {
		if !row.IsMended() {
			continue
		}
		change := mendedRowJSON{Row: i + 1, On: notNull(row.On), Off: notNull(row.Off), Fewest: row.IsFewest}
		if row.IsDropped {
			r.Dropped++
		} else {
			r.Mended++
			change.Number = new(change.Row - r.Dropped)
		}
		r.Changes = append(r.Changes, change)
	}
	return r
}

func (r Sample) printRevision(p *page, revision *revisionJSON) {
	p.printf("  since %s: %s kept, %s mended, %s added", words.Printable(r.Since),
		words.Int(r.covering.Kept-revision.Mended), words.Int(revision.Mended), words.Int(revision.Added))
	if revision.Dropped > 0 {
		p.printf(", %s dropped", words.Int(revision.Dropped))
	}
	p.printf("\n")
	for _, change := range revision.Changes[:min(len(revision.Changes), listedProducts)] {
		p.printf("    row %d: %s\n", change.Row, change)
	}
	if more := len(revision.Changes) - listedProducts; more > 0 {
		p.printf("    and %s more; --json has all\n", words.Int(more))
	}
	if slices.ContainsFunc(revision.Changes, func(change mendedRowJSON) bool { return !change.Fewest }) {
		p.printf("    fewer changes may do, which a longer --search-timeout can find\n")
	}
	if len(revision.RemovedFeatures) > 0 {
		p.printf("  no longer in the model: %s\n", featureList(revision.RemovedFeatures, listedWidth))
	}
	if len(revision.AddedFeatures) > 0 {
		p.printf("  new, and off where it can be: %s\n", featureList(revision.AddedFeatures, listedWidth))
	}
	if len(revision.RemovedFeatures) > 0 && len(revision.AddedFeatures) > 0 {
		p.printf("  if a feature was only renamed, rename it in the earlier sample too, to keep its values\n")
	}
}

func (c mendedRowJSON) String() string {
	var changes []string
	for _, name := range words.Names(c.Off) {
		changes = append(changes, "-"+name)
	}
	for _, name := range words.Names(c.On) {
		changes = append(changes, "+"+name)
	}
	text := words.List(changes, " ", listedWidth)
	if c.Number == nil {
		text += ", and then the same as another, so dropped"
	}
	return text
}

// revisingCommand asks for a sample that replaces an earlier one, if that is in a form that spinal writes.
func (r Sample) revisingCommand(since string) string {
	output := since
	extension := strings.ToLower(filepath.Ext(since))
	if !slices.Contains([]string{".csv", ".json", ""}, extension) || since == format.StdinPath {
		output = "sample.csv"
	}
	command := slices.Concat([]string{"spinal", "sample", r.Path}, r.Flags)
	return words.Command(append(command, "--since", since, "-o", output)...)
}
