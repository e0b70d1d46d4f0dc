package featureide

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"strings"

	"spinal/models"
	"spinal/models/internal/build"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
	"spinal/models/internal/xmlscan"
)

// The values of the attributes "manual" and "automatic". A missing attribute is undefined.
const (
	selected   = "selected"
	unselected = "unselected"
	undefined  = "undefined"
)

// ReadConfiguration adds what a <configuration> turns on and off, by hand or automatically. It may fail.
func ReadConfiguration(f *text.File, c *build.Configuration) {
	s, root := xmlscan.Root(f)
	if root != "configuration" && root != "extendedConfiguration" {
		syntax.Fail(s.Position(), "expected <configuration>, found <%s>", root)
	}
	for element := range elements(s) {
		if element == "feature" {
			readChoice(s, c)
		} else {
			f.Warnf(s.Position(), "<%s> is not part of a FeatureIDE configuration, so it is ignored", element)
		}
		s.Skip()
	}
	s.Finish()
}

func readChoice(s *xmlscan.Scanner, c *build.Configuration) {
	at := s.Position()
	manual := selection(s, "manual")
	automatic := selection(s, "automatic")
	on := manual == selected || automatic == selected
	off := manual == unselected || automatic == unselected
	if !on && !off {
		return
	}
	name := s.Required("name")
	if trimmed := strings.TrimSpace(name); !c.Has(name) && c.Has(trimmed) {
		name = trimmed
	}
	switch {
	case on && off:
		syntax.Fail(at, "the feature %s is turned both on and off: manual is %s, and automatic is %s",
			text.Excerpt(name), manual, automatic)
	case off && !c.Has(name) && c.Unknown == build.RefuseUnknown:
		// No product has a feature that the model lacks, so it is off already.
		c.Ignore(name, at)
	default:
		c.Set(name, on, at)
	}
}

func selection(s *xmlscan.Scanner, attribute string) string {
	written, _, _ := s.Attribute(attribute)
	value := strings.ToLower(strings.TrimSpace(written))
	if value != "" && value != selected && value != unselected && value != undefined {
		syntax.Fail(s.Position(), "expected selected, unselected or undefined as the value of %s, found %s",
			attribute, text.Excerpt(written))
	}
	return value
}

// WriteConfiguration returns a configuration that selects the given features and deselects the rest.
func WriteConfiguration(m *models.FeatureModel, product models.Product) []byte {
	on := make([]bool, len(m.Features))
	for _, name := range product {
		if id, known := m.Lookup(name); known {
			on[id] = true
		}
	}
	out := bytes.NewBufferString(xml.Header + "<configuration>\n")
	for id, f := range m.Features {
		manual := unselected
		if on[id] {
			manual = selected
		}
		fmt.Fprintf(out, "\t<feature automatic=\"%s\" manual=\"%s\" name=\"%s\"/>\n", undefined, manual, escape(f.Name))
	}
	out.WriteString("</configuration>\n")
	return out.Bytes()
}
