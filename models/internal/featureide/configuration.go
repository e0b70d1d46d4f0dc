package featureide

import (
	"bytes"
	"encoding/xml"

	"spinal/models"
	"spinal/models/internal/xmlscan"
)

// ReadConfiguration returns the features that the content of a <configuration> element selects, by
// hand or automatically. It may fail.
func ReadConfiguration(s *xmlscan.Scanner) []models.Feature {
	var selected []models.Feature
	for element, ok := s.Child(); ok; element, ok = s.Child() {
		manual, _, _ := s.Attribute("manual")
		automatic, _, _ := s.Attribute("automatic")
		if element == "feature" && (automatic == "selected" || manual == "selected" && automatic != "unselected") {
			selected = append(selected, models.Feature{Name: models.FeatureName(s.Required("name")), Position: s.Position()})
		}
		s.Skip()
	}
	return selected
}

// WriteConfiguration returns a configuration that selects the given features and deselects the rest.
func WriteConfiguration(m *models.FeatureModel, selected models.Product) []byte {
	on := map[models.FeatureName]bool{}
	for _, name := range selected {
		on[name] = true
	}
	out := bytes.NewBufferString(xml.Header + "<configuration>\n")
	for _, f := range m.Features {
		choice := "unselected"
		if on[f.Name] {
			choice = "selected"
		}
		out.WriteString("\t<feature automatic=\"undefined\" manual=\"" + choice + `" name="`)
		_ = xml.EscapeText(out, []byte(f.Name)) // a buffer takes everything
		out.WriteString("\"/>\n")
	}
	out.WriteString("</configuration>\n")
	return out.Bytes()
}
