package bench

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/models"
	"spinal/models/format"
)

// These benchmarks need published models, which are not part of the project. docs/performance.md
// says where they come from. Each reads its files anew every time, as the commands do.

// pathIn returns the file that an environment variable names. Without one, the benchmark is skipped.
func pathIn(b *testing.B, variable string) string {
	path := os.Getenv(variable)
	if path == "" {
		b.Skipf("$%s names no file", variable)
	}
	return path
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func runAll(b *testing.B, jobs ...job) {
	for _, j := range jobs {
		b.Run(j.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				j.run()
			}
		})
	}
}

type job struct {
	name string
	run  func()
}

// BenchmarkFeatureModel lays 200 modes over the feature model in $SPINAL_FEATURES.
func BenchmarkFeatureModel(b *testing.B) {
	ctx := b.Context()
	path := pathIn(b, "SPINAL_FEATURES")
	dir := b.TempDir()
	features := func() *models.FeatureModel { return must(new(format.Reader).FeatureModel(path)) }
	c := must(Over(ctx, features(), path)).Generate(200, 0)
	save := func(name string, model *models.Behaviour) string {
		file := filepath.Join(dir, name+".iofts")
		require.NoError(b, os.WriteFile(file, must(format.Writer{Dir: dir}.Behaviour(model, format.IOFTS)), 0o666))
		return file
	}
	specFile := save("spec", c.Spec)
	implFile := save("impl", c.Faulty)
	spec := func() *models.Behaviour { return must(new(format.Reader).Behaviour(specFile)) }
	impl := func() *models.Behaviour { return must(new(format.Reader).Implementation(implFile)) }
	check := func() *engine.Report {
		return must(engine.Check(ctx, spec(), impl(), engine.CheckOptions{Tested: c.Tested}))
	}
	runAll(b,
		job{"analyze", func() { must(engine.Analyze(ctx, features())) }},
		job{"check", func() { check() }},
		job{"lint", func() { must(engine.Lint(ctx, spec(), engine.LintOptions{})) }},
		job{"plan", func() { must(engine.Plan(ctx, spec(), engine.PlanOptions{})) }},
		job{"count", func() { must(engine.Count(ctx, features())) }},
		job{"check-and-counts", func() {
			report := check()
			must(report.Products.Count(ctx))
			must(report.Verdicts[engine.Full].Failing.Count(ctx))
		}},
	)
}

// BenchmarkKconfig takes the top file in $SPINAL_KCONFIG, and runs none of its commands.
func BenchmarkKconfig(b *testing.B) {
	ctx := b.Context()
	path := pathIn(b, "SPINAL_KCONFIG")
	read := func() *models.FeatureModel { return must(new(format.Reader).FeatureModel(path)) }
	m := read()
	prepared := must(engine.Prepare(m))
	defaults, err := new(format.Reader).Settle("", m)
	require.NoError(b, err)
	runAll(b,
		job{"read", func() { read() }},
		job{"prepare", func() { must(engine.Prepare(m)) }},
		job{"analyze", func() { must(prepared.Analyze(ctx)) }},
		job{"unmet", func() { must(prepared.UnmetDependencies(ctx, engine.UnmetOptions{})) }},
		job{"sample", func() { must(prepared.Sample(ctx, engine.SampleOptions{Wise: 1})) }},
		job{"write", func() { must(format.Writer{}.DotConfig(m, defaults)) }},
	)
}

// BenchmarkBehaviour takes the model in $SPINAL_BEHAVIOUR, with $SPINAL_BEHAVIOUR_FEATURES if it needs
// that, and all its actions as inputs.
func BenchmarkBehaviour(b *testing.B) {
	ctx := b.Context()
	path := pathIn(b, "SPINAL_BEHAVIOUR")
	read := func() *models.Behaviour {
		reader := format.Reader{Features: os.Getenv("SPINAL_BEHAVIOUR_FEATURES"), Inputs: regexp.MustCompile(".*")}
		return must(reader.Behaviour(path))
	}
	runAll(b,
		job{"convert", func() { must(format.Writer{}.Behaviour(read(), format.IOFTS)) }},
		job{"lint", func() { must(engine.Lint(ctx, read(), engine.LintOptions{})) }},
		job{"plan", func() { must(engine.Plan(ctx, read(), engine.PlanOptions{})) }},
	)
}
