package main

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"spinal/bench"
	"spinal/cmd/spinal/internal/results"
	"spinal/models"
	"spinal/models/format"
)

type familyFlags struct {
	families        []string
	sizes           []int
	seed            uint64
	emit            string
	baselineTimeout time.Duration
}

func familyNames(families []bench.Family) []string {
	return each(families, func(f bench.Family) string { return f.Name })
}

func (f *familyFlags) addFamilyFlags(command *cobra.Command) {
	flags, names := command.Flags(), familyNames(bench.Families())
	flags.StringSliceVar(&f.families, "family", nil, "the `NAMES` of the families: "+strings.Join(names, ", ")+" (default all)")
	flags.IntSliceVar(&f.sizes, "sizes", []int{5, 10, 20, 50, 200}, "the `NUMBERS` of features")
	flags.Uint64Var(&f.seed, "seed", 0, "the seed `S` of the generated models")
	flags.DurationVar(&f.baselineTimeout, "baseline-timeout", 2*time.Second, "time limit for the baseline at one size; 0 skips it")
	flags.StringVar(&f.emit, "emit", "", "write the generated models to `DIR`")
	_ = command.RegisterFlagCompletionFunc("family", cobra.FixedCompletions(names, cobra.ShellCompDirectiveNoFileComp)) // it exists
}

func (b *benching) chosenFamilies(ctx context.Context) ([]bench.Family, error) {
	all := bench.Families()
	var chosen []bench.Family
	for _, name := range b.families {
		i := slices.Index(familyNames(all), name)
		if i < 0 {
			return nil, fmt.Errorf("there is no family %q: expected %s", name, strings.Join(familyNames(all), ", "))
		}
		chosen = append(chosen, all[i])
	}
	if path := b.reader.Features; path != "" {
		m, err := (&format.Reader{Warn: b.warn}).FeatureModel(path)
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

func (b *benching) measureFamilies(ctx context.Context) error {
	if len(b.sizes) == 0 || slices.Min(b.sizes) < bench.MinSize {
		return fmt.Errorf("expected --sizes of at least %d", bench.MinSize)
	}
	families, err := b.chosenFamilies(ctx)
	if err != nil {
		return err
	}
	for _, family := range families {
		stopped := map[bench.Operation]bool{}
		sizes := each(slices.Sorted(slices.Values(b.sizes)), func(size int) int { return min(size, family.MaxSize) })
		for _, size := range slices.Compact(sizes) {
			row, err := b.measureCase(ctx, family, size, stopped)
			if err != nil {
				return fmt.Errorf("%s at %d features: %w", family.Name, size, err)
			}
			b.add(family.Name+": "+family.About+"\n", row)
		}
	}
	return nil
}

// measureCase skips the operations that were stopped at a smaller size, and notes those that are now.
func (b *benching) measureCase(ctx context.Context, family bench.Family, size int, stopped map[bench.Operation]bool) (results.Row, error) {
	name, generated := fmt.Sprintf("%s-%d", family.Name, size), make(chan *bench.Case, 1)
	go func() { generated <- family.Generate(size, b.seed) }()
	var c *bench.Case
	select {
	case c = <-generated:
	case <-b.report(ctx, name+": generating").Done():
		return results.Row{}, context.Cause(ctx)
	}
	if err := b.emitCase(name, c); err != nil {
		return results.Row{}, err
	}
	row := results.Row{Family: family.Name, Features: size, States: len(c.Spec.States)}
	row.Products = decimal(b.countAlong(b.report(ctx, name+": counting"), c.Spec.Products()))
	measured := map[bench.Operation]bench.Measurement{}
	for _, operation := range bench.Operations() {
		cell := results.Cell{Operation: string(operation), Outcome: results.Skipped}
		limit := b.stepTimeout
		if operation == bench.Baseline {
			limit = b.baselineTimeout
		}
		if !stopped[operation] && limit > 0 {
			m, err := c.Measure(b.report(ctx, name+": "+string(operation)), operation, limit)
			if err != nil {
				return row, err
			}
			measured[operation], stopped[operation] = m, !m.Finished
			if cell.Outcome, cell.Seconds, cell.Bytes, cell.Checked = results.Stopped, m.Time.Seconds(), m.Memory, m.Products; m.Finished {
				cell.Outcome = results.Done
			}
		}
		row.Cells = append(row.Cells, cell)
	}
	// Where guards mention every feature, the count says how much the baseline had left to do.
	complete := row.Products != nil && size == len(c.Spec.Features.Features)
	if baseline, conform := measured[bench.Baseline], measured[bench.Conform]; conform.Finished && (baseline.Finished || complete && baseline.Products > 0) {
		if row.Speedup, row.Extrapolated = baseline.Time.Seconds()/conform.Time.Seconds(), !baseline.Finished; row.Extrapolated {
			all, _ := new(big.Float).SetString(*row.Products)
			products, _ := all.Float64()
			row.Speedup = min(row.Speedup*(products/float64(baseline.Products)), math.MaxFloat64)
		}
	}
	return row, nil
}

// emitCase writes the three models, and the tested product as a file for --tested @FILE.
func (b *benching) emitCase(name string, c *bench.Case) error {
	if b.emit == "" {
		return nil
	}
	if err := os.MkdirAll(b.emit, 0o777); err != nil {
		return err
	}
	stem := filepath.Join(b.emit, name)
	for suffix, model := range map[string]*models.Behaviour{"-spec": c.Spec, "-correct": c.Correct, "-faulty": c.Faulty} {
		data, err := b.writer(stem).Behaviour(model, format.IOFTS)
		if err == nil {
			err = b.save(stem+suffix+".iofts", data)
		}
		if err != nil {
			return err
		}
	}
	return b.save(stem+"-tested.txt", []byte(strings.Join(each(c.Tested, func(f models.FeatureName) string { return models.Quote(f) + "\n" }), "")))
}
