// Package input has the flags that say how to read a model and which of its products are meant, and
// reads what they name.
package input

import (
	"regexp"

	"github.com/spf13/pflag"

	"spinal/models"
	"spinal/models/format"
)

// A Reader reads models as its flags say. The path "-" is the standard input.
type Reader struct {
	format.Reader
	// Growth is nil unless a constant has several values, of which Constants has the first.
	Growth *Growth

	stdin   standardInput
	mayGrow bool
	// hasMoreToRead says that a later model may have the constants that none has had.
	hasMoreToRead bool
}

// NewReader adds the flags that supply what a format lacks, and returns the reader that they set.
func NewReader(flags *pflag.FlagSet, warn func(*models.Error)) *Reader {
	r := &Reader{Reader: format.Reader{Warn: warn}}
	r.Stdin = &r.stdin
	flags.StringVar(&r.Features, "features", "",
		"the feature model `FILE` of a behaviour model that declares no features")
	flags.Func("inputs",
		"where actions have no ? or !, those that match `REGEX` as a whole are inputs, the others outputs",
		r.setInputs)
	r.addConstantFlag(flags)
	r.addKconfigFlags(flags)
	return r
}

func (r *Reader) setInputs(pattern string) (err error) {
	r.Inputs, err = regexp.Compile(pattern)
	return err
}

// ReadingFlags returns the flags that another command needs to read the same model.
func (r *Reader) ReadingFlags() []string { return r.ReadingFlagsWith(r.Constants) }

// ReadingFlagsWith is like ReadingFlags, with other constants.
func (r *Reader) ReadingFlagsWith(constants map[string]int) []string {
	var flags []string
	for _, setting := range Settings(constants) {
		flags = append(flags, "--set", setting)
	}
	if r.Features != "" {
		flags = append(flags, "--features", r.Features)
	}
	if r.Inputs != nil {
		flags = append(flags, "--inputs", r.Inputs.String())
	}
	return append(flags, r.kconfigFlags()...)
}

// Formulas reads the values of a flag as constraints on the features of m, which may gain some for values that they
// compare.
func Formulas(texts []string, flag string, m *models.FeatureModel) ([]models.Constraint, error) {
	var constraints []models.Constraint
	for _, text := range texts {
		c, err := format.ParseFormulaOn(m, text, flag)
		if err != nil {
			return nil, err
		}
		constraints = append(constraints, c)
	}
	return constraints, m.Check(constraints...)
}

// Feature reads the value of a flag as a feature of m. The name may be in quotes, as reports print it.
func Feature(text, flag string, m *models.FeatureModel) (models.FeatureName, error) {
	name := models.FeatureName(text)
	if _, known := m.Lookup(name); known {
		return name, nil
	}
	c, err := format.ParseFormulaOn(m, text, flag)
	if err == nil && c.Formula.Op == models.OpFeature {
		name = c.Formula.Feature
	} else if err == nil && m.Kconfig != nil && m.Check(c) == nil {
		return "", models.Position{File: flag}.Errorf("%s is a formula and no one feature; give it to --where", text)
	}
	_, err = m.Resolve(name, models.Position{File: flag})
	return name, err
}
