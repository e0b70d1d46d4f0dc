package main

import (
	"cmp"
	"fmt"
	"slices"

	"spinal/cmd/spinal/internal/report"
	"spinal/cmd/spinal/internal/words"
	"spinal/engine/learner"
	"spinal/models"
)

// warnOfHarness says where the text of a program suggests that its harness lacks something. Each warning is for the
// first product that it applies to.
func (f *learningFlags) warnOfHarness(job learningJob, result *learner.Result) {
	warn := func(product learner.Product, message string) {
		if len(result.Products) > 1 {
			name := words.ProductNames([]models.Product{product.Features}, job.spec)[0]
			message = fmt.Sprintf("in the product %s, %s", name, message)
		}
		file := cmp.Or(f.flags.Lookup("harness").Value.String(), job.spec.File)
		f.console.Warn(&models.Error{Position: models.Position{File: file}, Message: message})
	}
	products := result.Products
	if i := slices.IndexFunc(products, func(p learner.Product) bool { return p.Mute }); i >= 0 {
		warn(products[i], report.MuteHint)
	}
	if i := slices.IndexFunc(products, func(p learner.Product) bool { return p.Unfinished != "" }); i >= 0 {
		warn(products[i], unfinishedWarning(products[i].Unfinished))
	}
}
