package report

import (
	"context"
	"fmt"
	"math"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
)

// Edit says what an edit of a model did to its products, and perhaps to their behaviour.
type Edit struct {
	OldPath, NewPath string
	Old, New         *models.FeatureModel
	Result           *engine.Edit
	// Narrowed says that there is a scope.
	Narrowed bool
	// All prints the full lists in the text.
	All bool

	// OldBehaviour and NewBehaviour are nil for a feature model.
	OldBehaviour, NewBehaviour *models.Behaviour
	ComparesBehaviour          bool
	// Behaviour is nil unless its comparing has begun. Stopped is the limit that cut that short, or nil.
	Behaviour *engine.BehaviourEdit
	Stopped   error
}

// Status is Fails if the products differ, or the behaviour that was compared.
func (r Edit) Status() Status {
	if r.ComparesBehaviour && r.Result.Relation == engine.EditSame {
		return statusFor(r.behaviour().Outcome)
	}
	return statusOf(r.Result.Relation != engine.EditSame)
}

func (r Edit) isProjected() bool { return r.Old.Projected() || r.New.Projected() }

// noun is what is compared.
func (r Edit) noun() string {
	if r.isProjected() {
		return "selection"
	}
	return "product"
}

func (r Edit) headline() string {
	things := r.noun() + "s"
	if r.Narrowed {
		things += " in scope"
	}
	switch r.Result.Relation {
	case engine.EditSame:
		return fmt.Sprintf("%s has the same %s as %s", r.NewPath, things, r.OldPath)
	case engine.EditSpecialisation:
		return fmt.Sprintf("%s only removes %s from %s", r.NewPath, things, r.OldPath)
	case engine.EditGeneralisation:
		return fmt.Sprintf("%s only adds %s to %s", r.NewPath, things, r.OldPath)
	default:
		return fmt.Sprintf("%s adds %s to %s, and removes others", r.NewPath, things, r.OldPath)
	}
}

func (r Edit) writeText(ctx context.Context, p *page) {
	r.printProducts(p)
	if r.ComparesBehaviour {
		r.printBehaviour(ctx, p)
	} else {
		r.printNotCompared(p)
	}
}

func (r Edit) printProducts(p *page) {
	d := r.Result
	p.printf("%s: %s\n", d.Relation, r.headline())
	if d.Relation == engine.EditSame && len(d.AddedFeatures)+len(d.RemovedFeatures)+len(d.ChangedSymbols) == 0 {
		return
	}
	p.printf("\n")
	rows := editRows{table: p.table(), width: summaryWidth}
	if r.All {
		rows.width = math.MaxInt
	}
	rows.features("added", d.AddedFeatures)
	rows.features("removed", d.RemovedFeatures)
	rows.symbols(d.ChangedSymbols)
	rows.product("an added "+r.noun(), d.Added, r.OldPath)
	rows.product("a removed "+r.noun(), d.Removed, r.NewPath)
	rows.end()
	if rows.isCut {
		p.printf("\nFor the full lists, add --all.\n")
	}
	r.printAdvice(p)
}

// printAdvice points out what may make two models differ though their users see no change.
func (r Edit) printAdvice(p *page) {
	switch d := r.Result; {
	case d.Relation == engine.EditSame:
	case r.ComparesBehaviour: // which goes with neither of the flags below
		if len(d.AddedFeatures)+len(d.RemovedFeatures) > 0 {
			p.printf("\nA feature that a model lacks is off in it.\n")
		}
	case MarkedVariables(r.Old)+MarkedVariables(r.New) > 0:
		p.printf("\nThe variables marked $ are compared too; --concrete leaves them out.\n")
	case !r.isProjected() && len(d.AddedFeatures)+len(d.RemovedFeatures) > 0:
		p.printf("\nA feature that a model lacks is off in it. " +
			"To compare some features alone, add --only LIST or --concrete.\n")
	}
}

// editRows is a table that cuts its lists to a width, and notes whether it had to.
type editRows struct {
	table
	width int
	isCut bool
}

func (t *editRows) list(names []models.FeatureName) string {
	if len(names) == 0 {
		return "(no features)"
	}
	list := featureList(names, t.width)
	t.isCut = t.isCut || list != featureList(names, math.MaxInt)
	return list
}

func (t *editRows) features(change string, names []models.FeatureName) {
	if len(names) > 0 {
		t.row("  %s %s\t%s", words.Count(len(names), "feature"), change, t.list(names))
	}
}

// symbols names those whose rules have changed, each with its line if there are few or all are wanted.
func (t *editRows) symbols(changed []models.Feature) {
	if len(changed) == 0 {
		return
	}
	label := words.Count(len(changed), "symbol") + " changed"
	if len(changed) > summaryRules && t.width < math.MaxInt {
		t.row("  %s\t%s", label, t.list(each(changed, nameOf)))
		t.isCut = true
		return
	}
	for _, symbol := range changed {
		t.row("  %s\t%s at %s", label, symbol.Name, words.Printable(symbol.Position.String()))
		label = ""
	}
}

// product shows a product, if there is one, and why the model at the path lacks it.
func (t *editRows) product(label string, changed *engine.ChangedProduct, path string) {
	if changed == nil {
		return
	}
	t.row("  %s\t%s", label, t.list(changed.Product))
	if changed.Breaks == nil {
		return
	}
	if at := changed.Breaks.Position; at.Line > 0 {
		path = fmt.Sprintf("%s:%d", at.File, at.Line)
	}
	t.row("    ruled out by\t%s: %s", path, words.Cut(changed.Breaks.Text, t.width))
}

type editJSON struct {
	Relation        *string              `json:"relation"`
	Added           models.Product       `json:"added"`
	Removed         models.Product       `json:"removed"`
	AddedBreaks     *reasonJSON          `json:"added_breaks,omitempty"`
	RemovedBreaks   *reasonJSON          `json:"removed_breaks,omitempty"`
	AddedFeatures   []models.FeatureName `json:"added_features"`
	RemovedFeatures []models.FeatureName `json:"removed_features"`
	ChangedSymbols  *[]placeJSON         `json:"changed_symbols,omitempty"`
	Behaviour       *behaviourEditJSON   `json:"behaviour,omitempty"`
	limited
}

func (r Edit) writeJSON(ctx context.Context, p *page) {
	d := editJSON{
		Relation:        new(r.Result.Relation.String()),
		AddedFeatures:   notNull(r.Result.AddedFeatures),
		RemovedFeatures: notNull(r.Result.RemovedFeatures),
		Behaviour:       r.behaviourJSON(func(sets ...engine.Products) counts { return p.count(ctx, sets...) }),
		limited:         limitedBy(r.Stopped),
	}
	if r.Old.Kconfig != nil && r.New.Kconfig != nil {
		d.ChangedSymbols = new(each(r.Result.ChangedSymbols, placeOf))
	}
	d.Added, d.AddedBreaks = changedJSON(r.Result.Added)
	d.Removed, d.RemovedBreaks = changedJSON(r.Result.Removed)
	p.encode(d)
}

// changedJSON returns a product and the written rule that it breaks. Either may be nil.
func changedJSON(changed *engine.ChangedProduct) (models.Product, *reasonJSON) {
	if changed == nil {
		return nil, nil
	}
	if changed.Breaks == nil || changed.Breaks.Position.Line == 0 {
		return changed.Product, nil
	}
	return changed.Product, new(reasonOf(*changed.Breaks))
}

func (r Edit) unknown(l limited) object {
	r.Behaviour = nil
	return editJSON{Behaviour: r.behaviourJSON(nil), limited: l}
}
