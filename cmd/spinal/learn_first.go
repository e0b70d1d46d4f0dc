package main

import (
	"context"
	"errors"
	"fmt"

	"spinal/engine/learner"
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

	allowsMoreAnswers = "If the answers do come to an end, raise --max-answers."
)

func (f *learnFlags) readWithoutSpec(ctx context.Context) (learningJob, error) {
	var features *models.FeatureModel
	featureFile := f.in.Features
	f.in.Features = "" // it is for no file that is read
	if featureFile != "" {
		var err error
		features, err = f.in.FeatureModel(featureFile)
		if err != nil {
			return learningJob{}, err
		}
	}
	blank := learner.Blank(features)
	if featureFile != format.StdinPath { // else the model gets a copy of the features
		blank.FeatureFile = featureFile
	}
	job, err := f.readFor(ctx, blank, nil)
	job.options.MaxAnswers = f.maxAnswers
	return job, err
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
