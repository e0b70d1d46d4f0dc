package format

import (
	"encoding/json"
	"path/filepath"
	"slices"
	"strings"

	"spinal/models"
	"spinal/models/internal/build"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// EarlierProducts is like [Reader.Products] for a list that was made for an earlier version of m. Its configurations
// may name features that m lacks, though not only such. It also reads a .json file as the matrix of a CI job, in which
// all that a product does not name is off.
func (r *Reader) EarlierProducts(path string, m *models.FeatureModel) (_ []models.Configuration, err error) {
	defer syntax.Catch(&err)
	var products []models.Configuration
	if strings.EqualFold(filepath.Ext(path), ".json") && !r.isFolder(path) {
		f, err := r.loadProducts(path, m)
		syntax.Check(err)
		products = readMatrix(f, m)
	} else {
		products = r.products(path, m, build.KeepUnknown)
	}
	checkSomeKnown(products, m)
	return products, nil
}

// checkSomeKnown refuses a list that is for another model altogether. It may fail.
func checkSomeKnown(products []models.Configuration, m *models.FeatureModel) {
	var unknown error
	for _, c := range products {
		for _, name := range c.Selected {
			if _, isKnown := m.Lookup(name); isKnown {
				return
			}
			if unknown == nil {
				_, unknown = m.Resolve(name, c.Position)
			}
		}
	}
	// Without a root, a list can turn every feature off that is left.
	turnsOff := func(c models.Configuration) bool { return len(c.Deselected) > 0 }
	if m.Tree || !slices.ContainsFunc(products, turnsOff) {
		syntax.Check(unknown)
	}
}

// readMatrix may fail.
func readMatrix(f *text.File, m *models.FeatureModel) (products []models.Configuration) {
	const expected = `expected a matrix such as {"include":[{"product":"a,b"}]}`
	at := models.Position{File: f.Name, Line: 1}
	var matrix struct{ Include []struct{ Product *string } }
	if json.Unmarshal([]byte(f.Text), &matrix) != nil || len(matrix.Include) == 0 {
		syntax.Fail(at, expected)
	}
	addValuesIn(f.Text, m)
	for _, job := range matrix.Include {
		if job.Product == nil {
			syntax.Fail(at, expected)
		}
		c := build.NewConfiguration(m, at)
		c.Unknown = build.KeepUnknown
		readList(c, *job.Product, at)
		c.TurnOffRest(at)
		products = append(products, c.Result)
	}
	return products
}
