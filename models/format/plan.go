package format

import (
	"encoding/json"
	"errors"
	"strings"

	"spinal/models"
)

// PlanVersion is the version of the plans that are written. It rises when a reader of the version
// before would misread one; new keys do not raise it.
const PlanVersion = 1

type planFile struct {
	Version    int              `json:"version"`
	Tested     []models.Product `json:"tested"`
	Steps      []planStep       `json:"steps"`
	LowerBound int              `json:"lower_bound"`
}

type planStep struct {
	Product models.Product `json:"product"`
	Tests   []models.Trace `json:"tests"`
}

// Plan returns a plan as versioned JSON.
func (w Writer) Plan(plan *models.Plan) ([]byte, error) {
	file := planFile{PlanVersion, append([]models.Product{}, plan.Tested...), []planStep{}, plan.LowerBound}
	for _, step := range plan.Steps {
		file.Steps = append(file.Steps, planStep(step))
	}
	data, err := json.MarshalIndent(file, "", "\t")
	return append(data, '\n'), err
}

// Plan reads a plan that [Writer.Plan] wrote, or that "spinal plan --json" printed.
func (r *Reader) Plan(path string) (*models.Plan, error) {
	f, err := r.load(path)
	if err != nil {
		return nil, err
	}
	var file planFile
	err = json.Unmarshal([]byte(f.Text), &file)
	if file.Version > PlanVersion {
		return nil, f.At(0).Errorf("the plan has format version %d, and this spinal reads up to %d; use a newer one", file.Version, PlanVersion)
	}
	if err != nil {
		offset, problem := 0, strings.TrimPrefix(err.Error(), "json: ")
		if bad, ok := errors.AsType[*json.SyntaxError](err); ok {
			offset = int(bad.Offset)
		} else if bad, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
			offset, problem = int(bad.Offset), "a "+bad.Value+" does not belong here"
		}
		return nil, f.At(min(max(offset-1, 0), len(f.Text))).Errorf("expected a plan: %.200s", problem)
	}
	if file.Version < 1 || file.Steps == nil {
		return nil, f.At(0).Errorf(`expected a plan, with "version" and "steps"`)
	}
	plan := &models.Plan{Tested: file.Tested, LowerBound: file.LowerBound}
	for i, step := range file.Steps {
		if step.Product == nil || step.Tests == nil {
			return nil, f.At(0).Errorf(`expected "product" and "tests" in step %d of the plan`, i+1)
		}
		plan.Steps = append(plan.Steps, models.PlanStep(step))
	}
	return plan, nil
}
