package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"spinal/engine/learner"
	"spinal/engine/runner"
	"spinal/models"
	"spinal/models/format"
)

// What is here is for learn without a specification.

const (
	needsInputs = `Give the harness the inputs to try, each with its text, as in
  [inputs]
  ping = "PING"
  "set(1)" = "SET k 1"`

	hidesWhatVaries = `If an answer holds a counter, a time or an id, hide that in the harness: by a pattern
without a group under [outputs], as in  created = 'id \d+',  or by one in the list ignore, which drops the line.`

	needsFeatures = "The only features are those under [arguments] in the harness, unless --features has a model."

	allowsMoreAnswers = "If the answers do come to an end, raise --max-answers."
)

func (f *learnFlags) readWithoutSpec(ctx context.Context) (job learningJob, err error) {
	err = f.in.Together(func() error {
		job, err = f.readForBlank(ctx)
		return err
	})
	return job, err
}

func (f *learnFlags) readForBlank(ctx context.Context) (learningJob, error) {
	hasFeatureModel := f.in.Features != ""
	blank, target, err := f.readBlank()
	if err != nil {
		return learningJob{}, err
	}
	job, err := f.readFor(ctx, blank, target, nil)
	if mistake, ok := errors.AsType[*models.Error](err); ok && !hasFeatureModel && f.isInSample(mistake) {
		err = fmt.Errorf("%w\n%s", err, needsFeatures)
	}
	job.options.MaxAnswers = f.maxAnswers
	return job, err
}

func (f *learnFlags) isInSample(mistake *models.Error) bool {
	return f.products.Sample != "" && strings.HasPrefix(mistake.Position.File, f.in.Name(f.products.Sample))
}

// readBlank returns a model that has only features, and the target for it. Those are the features of --features, or
// else the ones that the harness names.
func (f *learnFlags) readBlank() (*models.Behaviour, runner.Target, error) {
	featureFile := f.in.Features
	f.in.Features = "" // it is for no file that is read
	if featureFile == "" {
		target, err := f.target.Read(f.in.Reader, nil)
		if err != nil {
			return nil, target, err
		}
		features, err := featuresOf(target.Conditions())
		return learner.Blank(features), target, err
	}
	features, err := f.in.FeatureModel(featureFile)
	if err != nil {
		return nil, runner.Target{}, err
	}
	blank := learner.Blank(features)
	if featureFile != format.StdinPath { // else the model gets a copy of the features
		blank.FeatureFile = featureFile
	}
	target, err := f.target.Read(f.in.Reader, blank)
	return blank, target, err
}

// featuresOf returns a model in which each feature of the formulas is free, or nil if they have none.
func featuresOf(formulas []*models.Formula) (*models.FeatureModel, error) {
	var names []models.FeatureName
	for _, formula := range formulas {
		for leaf := range formula.Leaves() {
			if !slices.Contains(names, leaf.Feature) {
				names = append(names, leaf.Feature)
			}
		}
	}
	if len(names) == 0 {
		return nil, nil
	}
	var builder models.FeatureModelBuilder
	builder.Free(names...)
	return builder.Build()
}

func (f *learnFlags) discover(ctx context.Context, job learningJob) (*learner.Result, error) {
	result, err := learner.Discover(ctx, job.spec.Features, job.target, job.options)
	switch {
	case result != nil:
		result.Model.FeatureFile = job.spec.FeatureFile
	case errors.Is(err, learner.ErrNoInputs):
		err = fmt.Errorf("%w\n%s", err, needsInputs)
	case errors.Is(err, learner.ErrManyAnswers):
		err = fmt.Errorf("%w\n%s\n%s", err, hidesWhatVaries, allowsMoreAnswers)
	case errors.Is(err, learner.ErrUnlearnable):
		err = fmt.Errorf("%w\n%s", err, hidesWhatVaries)
	}
	return result, err
}
