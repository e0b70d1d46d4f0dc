package input

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"spinal/models"
	"spinal/models/format"
)

// A Growth is a constant that takes one value after another.
type Growth struct {
	Name   string
	Values []int
}

func (r *Reader) addConstantFlag(flags *pflag.FlagSet) {
	flags.Func("set", "give a const of the models another value, as `NAME=N`; may be repeated", r.set)
}

// AllowGrowth lets one --set have several values, which then are in Growth.
func (r *Reader) AllowGrowth(flags *pflag.FlagSet) {
	r.mayGrow = true
	flags.Lookup("set").Usage = "give a const of the files another value, as `NAME=N`; NAME=N,M,... measures each"
}

func (r *Reader) set(text string) error {
	sign := strings.LastIndexByte(text, '=')
	if sign <= 0 {
		return errors.New("expected NAME=N, such as floors=6")
	}
	name := strings.TrimSpace(text[:sign])
	var values []int
	for field := range strings.SplitSeq(text[sign+1:], ",") {
		value, err := strconv.Atoi(strings.TrimSpace(field))
		if err != nil {
			return fmt.Errorf("expected a whole number, found %q", field)
		}
		values = append(values, value)
	}
	switch _, isSet := r.Constants[name]; {
	case isSet:
		return fmt.Errorf("%s is set twice", name)
	case len(values) > 1 && !r.mayGrow:
		return errors.New("only bench takes several values")
	case len(values) > 1 && r.Growth != nil:
		return errors.New("only one constant can have several values")
	case len(values) > 1:
		r.Growth = &Growth{name, values}
	}
	if r.Constants == nil {
		r.Constants = map[string]int{}
	}
	r.Constants[name] = values[0]
	return nil
}

// Settings spells constants as the values of --set.
func Settings(constants map[string]int) (settings []string) {
	for _, name := range slices.Sorted(maps.Keys(constants)) {
		settings = append(settings, name+"="+strconv.Itoa(constants[name]))
	}
	return settings
}

// Together calls read, which reads all the models of a command. It is enough if one of them has a constant of --set.
// A model that is read by itself must have them all.
func (r *Reader) Together(read func() error) error {
	outer := r.hasMoreToRead
	r.hasMoreToRead = true
	err := read()
	r.hasMoreToRead = outer
	return r.checked(err)
}

// checked returns err, or else an error for a constant that no model has and none is going to.
func (r *Reader) checked(err error) error {
	if err != nil || r.hasMoreToRead {
		return err
	}
	return CheckSet(&r.Reader)
}

// CheckSet returns an error for a constant of --set that none of the models that r has read has.
func CheckSet(r *format.Reader) error {
	if err := r.CheckConstants(); err != nil {
		return models.Position{File: "--set"}.Errorf("%v", err)
	}
	return nil
}

// Model is that of the format.Reader, and checks --set.
func (r *Reader) Model(path string) (*models.FeatureModel, *models.Behaviour, error) {
	m, b, err := r.Reader.Model(path)
	return m, b, r.checked(err)
}

// FeatureModel is that of the format.Reader, and checks --set.
func (r *Reader) FeatureModel(path string) (*models.FeatureModel, error) {
	m, err := r.Reader.FeatureModel(path)
	return m, r.checked(err)
}

// Behaviour is that of the format.Reader, and checks --set.
func (r *Reader) Behaviour(path string) (*models.Behaviour, error) {
	b, err := r.Reader.Behaviour(path)
	return b, r.checked(err)
}
