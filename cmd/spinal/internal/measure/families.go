package measure

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"spinal/bench"
	"spinal/cmd/spinal/internal/results"
	"spinal/cmd/spinal/internal/save"
	"spinal/models"
	"spinal/models/format"
)

// Families says which generated product lines to measure.
type Families struct {
	// Names are those of the families. Without any, and without a feature model, all are meant.
	Names []string
	// Sizes are numbers of features, or for the lift of floors.
	Sizes []int
	Seed  uint64
	// Emit is the directory to write the models to, if any.
	Emit string
	// BaselineTimeout limits the baseline at one size. Zero skips it.
	BaselineTimeout time.Duration
}

// FamilyNames returns the names of all the families.
func FamilyNames() []string {
	var names []string
	for _, family := range bench.Families() {
		names = append(names, family.Name)
	}
	return names
}

// Measure adds a row for each family at each size, smallest first.
func (f Families) Measure(ctx context.Context, s Setting) error {
	if len(f.Sizes) == 0 || slices.Min(f.Sizes) < bench.MinSize {
		return fmt.Errorf("expected --sizes of at least %d", bench.MinSize)
	}
	families, err := f.chosen(ctx, s)
	if err != nil {
		return err
	}
	for _, family := range families {
		series := series{Families: f, setting: s, family: family, stopped: map[bench.Operation]bool{}}
		for _, size := range f.sizesUpTo(f.largest(family)) {
			row, err := series.measure(ctx, size)
			if err != nil {
				return fmt.Errorf("%s at size %d: %w", family.Name, size, err)
			}
			s.Add(family.Name+": "+family.About+"\n", row)
		}
	}
	return nil
}

func (f Families) chosen(ctx context.Context, s Setting) ([]bench.Family, error) {
	all := bench.Families()
	names := FamilyNames()
	var chosen []bench.Family
	for _, name := range f.Names {
		i := slices.Index(names, name)
		if i < 0 {
			return nil, fmt.Errorf("there is no family %q: expected %s", name, strings.Join(names, ", "))
		}
		chosen = append(chosen, all[i])
	}
	if path := s.Reader.Features; path != "" {
		reader := format.Reader{Warn: s.Reader.Warn}
		m, err := reader.FeatureModel(path)
		if err != nil {
			return nil, err
		}
		over, err := bench.Over(ctx, m, path)
		return append(chosen, over), err
	}
	if chosen == nil {
		return all, nil
	}
	return chosen, nil
}

// largest returns the greatest size of a family. One that soon gets slow has to be named to go further.
func (f Families) largest(family bench.Family) int {
	if len(f.Names) == 0 && family.QuickSize > 0 {
		return family.QuickSize
	}
	return family.MaxSize
}

// sizesUpTo returns the distinct sizes in order, with the largest in place of those beyond it.
func (f Families) sizesUpTo(largest int) []int {
	sizes := slices.Sorted(slices.Values(f.Sizes))
	for i, size := range sizes {
		sizes[i] = min(size, largest)
	}
	return slices.Compact(sizes)
}

// A series is one family being measured at growing sizes.
type series struct {
	Families
	setting Setting
	family  bench.Family
	// stopped has the operations that ran out of time at a smaller size, and so are skipped.
	stopped map[bench.Operation]bool
}

func (s series) measure(ctx context.Context, size int) (results.Row, error) {
	name := fmt.Sprintf("%s-%d", s.family.Name, size)
	c, err := s.generate(s.setting.stage(ctx, name+": generating"), size)
	if err != nil {
		return results.Row{}, err
	}
	if err := s.emit(name, c); err != nil {
		return results.Row{}, err
	}
	row := results.Row{
		Family:   s.family.Name,
		Features: size,
		States:   len(c.Spec.States),
		Products: s.setting.count(s.setting.stage(ctx, name+": counting"), c.Spec.Products()),
	}
	measured := map[bench.Operation]bench.Measurement{}
	for _, operation := range bench.Operations() {
		timeout := s.timeout(operation)
		if s.stopped[operation] || timeout == 0 || !c.Suits(operation) {
			row.Cells = append(row.Cells, results.Cell{Operation: string(operation), Outcome: results.Skipped})
			continue
		}
		m, err := c.Measure(s.setting.stage(ctx, name+": "+string(operation)), operation, timeout)
		if err != nil {
			return row, err
		}
		measured[operation] = m
		s.stopped[operation] = !m.Finished
		row.Cells = append(row.Cells, cellOf(operation, m))
	}
	allGuard := size == len(c.Spec.Features.Features)
	setSpeedup(&row, measured[bench.Baseline], measured[bench.Conform], allGuard)
	return row, nil
}

// generate returns when ctx ends, though the generator itself cannot be stopped.
func (s series) generate(ctx context.Context, size int) (*bench.Case, error) {
	generated := make(chan *bench.Case, 1)
	go func() { generated <- s.family.Generate(size, s.Seed) }()
	select {
	case c := <-generated:
		return c, nil
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}

func (s series) timeout(operation bench.Operation) time.Duration {
	if operation == bench.Baseline {
		return s.BaselineTimeout
	}
	return s.setting.StepTimeout
}

func cellOf(operation bench.Operation, m bench.Measurement) results.Cell {
	outcome := results.Stopped
	if m.Finished {
		outcome = results.Done
	}
	return results.Cell{
		Operation: string(operation),
		Outcome:   outcome,
		Seconds:   m.Time.Seconds(),
		Bytes:     m.Memory,
		Checked:   m.Products,
	}
}

// setSpeedup compares conform with the baseline. If that was stopped, its time is extrapolated, provided
// that guards mention every feature: only then does the count say how much it had left to do.
func setSpeedup(row *results.Row, baseline, conform bench.Measurement, allGuard bool) {
	if !conform.Finished {
		return
	}
	speedup := baseline.Time.Seconds() / conform.Time.Seconds()
	switch {
	case baseline.Finished:
		row.Speedup = speedup
	case allGuard && row.Products != nil && baseline.Products > 0:
		all, _ := new(big.Float).SetString(*row.Products)
		products, _ := all.Float64()
		row.Speedup = min(speedup*(products/float64(baseline.Products)), math.MaxFloat64)
		row.Extrapolated = true
	}
}

// emit writes the three models, and the tested product as a file for --tested @FILE.
func (s series) emit(name string, c *bench.Case) error {
	if s.Emit == "" {
		return nil
	}
	if err := save.MakeFolder(s.Emit); err != nil {
		return err
	}
	stem := filepath.Join(s.Emit, name)
	writer := format.Writer{Dir: filepath.Dir(stem), Warn: s.setting.Reader.Warn}
	bySuffix := map[string]*models.Behaviour{"-spec": c.Spec, "-correct": c.Correct, "-faulty": c.Faulty}
	for suffix, model := range bySuffix {
		data, err := writer.Behaviour(model, format.IOFTS)
		if err != nil {
			return err
		}
		if err := s.setting.Save(stem+suffix+".iofts", data); err != nil {
			return err
		}
	}
	var tested []byte
	for _, feature := range c.Tested {
		tested = append(tested, models.Quote(feature)+"\n"...)
	}
	return s.setting.Save(stem+"-tested.txt", tested)
}
