package lines

import (
	"slices"

	"spinal/internal/kconfig"
	"spinal/internal/kconfig/evaluate"
	"spinal/models"
)

// A draft is the lines for one product of the solver, while they are tried on the evaluator.
type draft struct {
	*search
	isOn map[models.FeatureName]bool // in the product
	// symbols has those that get a line, and the probes that change. For a choice it has the mode.
	symbols  []*kconfig.Symbol
	settings []evaluate.Setting // by symbol; the zero one stands for none
	result   *evaluate.Configuration
}

// maxRounds bounds how often the lines are chosen anew. A value can change the range of another.
const maxRounds = 10

// complete finds the settings, and reports whether they give what is wanted.
func (d *draft) complete() bool {
	for range maxRounds {
		settings := make([]evaluate.Setting, len(d.symbols))
		for i, symbol := range d.symbols {
			if setting, exists := d.edits.Setting(symbol, d.isOn, d.result); exists {
				settings[i] = setting
			}
		}
		isSettled := slices.Equal(settings, d.settings)
		d.settings = settings
		d.result = d.resultOf(settings)
		if d.isWanted(d.result) {
			return true
		}
		if isSettled && !d.addStray() {
			return false
		}
	}
	return false
}

// addStray gives a line to the first symbol that can have one, and has come out otherwise than in the product. That
// happens where the rules only approximate the configurator. It reports whether there was any.
func (d *draft) addStray() bool {
	for _, symbol := range d.result.Tree.Symbols {
		if symbol.Kind != kconfig.Option || !d.result.IsVisible(symbol) || slices.Contains(d.symbols, symbol) {
			continue
		}
		setting, exists := d.edits.Setting(symbol, d.isOn, d.result)
		if exists && setting.Value != d.result.Value(symbol).Text {
			d.symbols = append(d.symbols, symbol)
			return true
		}
	}
	return false
}

func (d *draft) resultOf(settings []evaluate.Setting) *evaluate.Configuration {
	all := d.Start.Given()
	for _, setting := range settings {
		if setting.Symbol != nil {
			all = append(all, setting)
		}
	}
	return evaluate.Settle(d.Start.Tree, all)
}

// trim drops the lines that the evaluator can do without. Only a search that was cut short leaves many.
func (d *draft) trim() {
	for i := range d.settings {
		if d.ctx.Err() != nil {
			return
		}
		fewer := slices.Clone(d.settings)
		fewer[i] = evaluate.Setting{}
		if result := d.resultOf(fewer); d.isWanted(result) && d.newlyUnmet(result) <= d.newlyUnmet(d.result) {
			d.settings, d.result = fewer, result
		}
	}
}
