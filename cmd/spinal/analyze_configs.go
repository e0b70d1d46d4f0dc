package main

import (
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"spinal/cmd/spinal/internal/save"
	"spinal/engine"
	"spinal/models"
)

// saveExamples looks at all the files that are in the way before it writes any.
func (f *analyzeFlags) saveExamples(m *models.FeatureModel, unmet []engine.UnmetDependency) error {
	if f.configs == "" {
		return nil
	}
	unmet = slices.DeleteFunc(slices.Clone(unmet), func(u engine.UnmetDependency) bool { return u.Example == nil })
	patterns := make([]string, len(unmet))
	for i, u := range unmet {
		patterns[i] = regexp.QuoteMeta(exampleName(u))
	}
	replaced := regexp.MustCompile("^(" + strings.Join(patterns, "|") + ")$")
	if err := save.CheckAdding(f.configs, replaced, f.in.Files()); err != nil {
		return err
	}
	if err := save.MakeFolder(f.configs); err != nil {
		return err
	}
	f.warnOfOthers(replaced)
	for _, u := range unmet {
		data, err := configurationFile(m, models.Configuration{Selected: u.Example, Values: f.in.Values()})
		if err != nil {
			return err
		}
		if err := f.console.Save(filepath.Join(f.configs, exampleName(u)), data, nil); err != nil {
			return err
		}
	}
	return nil
}

// warnOfOthers points out a configuration in the folder that is no example of this run.
func (f *analyzeFlags) warnOfOthers(replaced *regexp.Regexp) {
	entries, _ := os.ReadDir(f.configs) // it has just been checked
	for _, entry := range entries {
		if name := entry.Name(); filepath.Ext(name) == ".config" && name[0] != '.' && !replaced.MatchString(name) {
			at := models.Position{File: filepath.Join(f.configs, name)}
			f.console.Warn(&models.Error{Position: at, Message: "this file is left from before, and shows no finding"})
			return
		}
	}
}

// exampleName escapes the slash that a classic symbol may have.
func exampleName(u engine.UnmetDependency) string {
	return url.PathEscape(string(u.Symbol)) + ".config"
}
