package main

import (
	"context"
	"fmt"
	"regexp"

	"github.com/spf13/cobra"

	"spinal/engine"
	"spinal/models"
	"spinal/models/format"
)

// An optional is a flag for which the empty text is a value like any other.
type optional struct {
	text  string
	given bool
}

func (o *optional) String() string { return o.text }
func (o *optional) Type() string   { return "product" }

func (o *optional) Set(text string) error {
	if o.given {
		return fmt.Errorf("it can be given only once here; separate features by commas")
	}
	o.text, o.given = text, true
	return nil
}

// modelFlags say how to read a model, and which of its products are meant.
type modelFlags struct {
	app     *app
	where   []string
	product optional
}

// readingFlags adds the flags that supply what a format lacks.
func (a *app) readingFlags(command *cobra.Command) {
	command.Flags().StringVar(&a.reader.Features, "features", "", "the feature model `FILE` of a behaviour model that declares no features")
	command.Flags().Func("inputs", "where actions have no ? or !, those that match `REGEX` as a whole are inputs, the others outputs",
		func(pattern string) (err error) {
			a.reader.Inputs, err = regexp.Compile(pattern)
			return err
		})
}

func (a *app) modelFlags(command *cobra.Command) *modelFlags {
	f := &modelFlags{app: a}
	a.readingFlags(command)
	command.Flags().StringArrayVar(&f.where, "where", nil, "only the products that satisfy `FORMULA`")
	command.Flags().Var(&f.product, "product", "only this product: its features with commas between them, or @FILE")
	return f
}

const testedUsage = "the product that is tested already: its features with commas between them, '' for none, or @FILE"

func testedFlag(command *cobra.Command, required bool) *optional {
	tested := &optional{}
	if command.Flags().Var(tested, "tested", testedUsage); required {
		_ = command.MarkFlagRequired("tested") // it exists
	}
	return tested
}

// product returns the product that a flag names, or nil if the flag was not given.
func (a *app) product(flag optional, name string, m *models.FeatureModel) (models.Product, error) {
	if !flag.given {
		return nil, nil
	}
	return a.reader.Product(flag.text, name, m)
}

func (a *app) testedProducts(texts []string, m *models.FeatureModel) ([]models.Product, error) {
	var products []models.Product
	for _, text := range texts {
		product, err := a.reader.Product(text, "--tested", m)
		if err != nil {
			return nil, err
		}
		products = append(products, product)
	}
	return products, nil
}

func formulas(texts []string, flag string, m *models.FeatureModel) ([]models.Constraint, error) {
	var constraints []models.Constraint
	for _, text := range texts {
		c, err := format.ParseFormula(text, flag)
		if err != nil {
			return nil, err
		}
		constraints = append(constraints, c)
	}
	return constraints, m.Check(constraints...)
}

func (f *modelFlags) scope(m *models.FeatureModel) (scope engine.Scope, err error) {
	if scope.Where, err = formulas(f.where, "--where", m); err == nil {
		scope.Product, err = f.app.product(f.product, "--product", m)
	}
	return scope, err
}

func (f *modelFlags) narrows() bool { return len(f.where) > 0 || f.product.given }

// behaviour reads a behaviour model, and the scope over it.
func (f *modelFlags) behaviour(path string) (*models.Behaviour, engine.Scope, error) {
	b, err := f.app.reader.Behaviour(path)
	if err != nil {
		return nil, engine.Scope{}, err
	}
	scope, err := f.scope(b.Features)
	return b, scope, err
}

// featureModel reads a model of either kind, and returns its feature model and the scope as constraints.
func (f *modelFlags) featureModel(ctx context.Context, path string) (*models.FeatureModel, []models.Constraint, error) {
	m, b, err := f.app.reader.Model(path)
	if err != nil {
		return nil, nil, err
	}
	scope, err := f.scope(m)
	if err != nil || scope.Product == nil {
		return m, scope.Where, err
	}
	if b == nil {
		b = &models.Behaviour{Features: m} // without guards, the features that are not listed stay free
	}
	selection, err := engine.Selection(ctx, b, scope.Product)
	return m, append(scope.Where, selection), err
}

// readingArguments returns the flags that another command needs to read the same model.
func (a *app) readingArguments() []string {
	var args []string
	if a.reader.Features != "" {
		args = append(args, "--features", a.reader.Features)
	}
	if a.reader.Inputs != nil {
		args = append(args, "--inputs", a.reader.Inputs.String())
	}
	return args
}

// arguments returns the flags that another command needs to be about the same products.
func (f *modelFlags) arguments() []string {
	args := f.app.readingArguments()
	for _, where := range f.where {
		args = append(args, "--where", where)
	}
	if f.product.given {
		args = append(args, "--product", f.product.text)
	}
	return args
}

// guarding returns those features of a product that the guards of the models mention. As a value of
// --product, that is enough to name it.
func guarding(product models.Product, behaviours ...*models.Behaviour) models.Product {
	mentioned := map[models.FeatureName]bool{}
	for _, b := range behaviours {
		for _, t := range b.Transitions {
			for leaf := range t.Guard.Leaves() {
				mentioned[leaf.Feature] = true
			}
		}
	}
	kept := models.Product{}
	for _, name := range product {
		if mentioned[name] {
			kept = append(kept, name)
		}
	}
	return kept
}
