package spreadsheet

import (
	"strings"
	"sync"
)

// truthWords has the words for true and false that spreadsheets write in each language.
var truthWords = [][2]string{
	{"TRUE", "FALSE"},
	{"WAHR", "FALSCH"},      // German
	{"VRAI", "FAUX"},        // French
	{"VERDADERO", "FALSO"},  // Spanish
	{"VERDADEIRO", "FALSO"}, // Portuguese
	{"VERO", "FALSO"},       // Italian
	{"CERT", "FALS"},        // Catalan
	{"ADEVĂRAT", "FALS"},    // Romanian
	{"WAAR", "ONWAAR"},      // Dutch
	{"SANT", "FALSKT"},      // Swedish
	{"SAND", "FALSK"},       // Danish
	{"SANN", "USANN"},       // Norwegian
	{"TOSI", "EPÄTOSI"},     // Finnish
	{"TÕENE", "VÄÄR"},       // Estonian
	{"PRAWDA", "FAŁSZ"},     // Polish
	{"PRAVDA", "NEPRAVDA"},  // Czech and Slovak
	{"IGAZ", "HAMIS"},       // Hungarian
	{"DOĞRU", "YANLIŞ"},     // Turkish
	{"ИСТИНА", "ЛОЖЬ"},      // Russian
	{"ІСТИНА", "ХИБНІСТЬ"},  // Ukrainian
	{"ΑΛΗΘΕΣ", "ΨΕΥΔΕΣ"},    // Greek, in both its forms
	{"ΑΛΗΘΗΣ", "ΨΕΥΔΗΣ"},
	{"ΑΛΗΘΈΣ", "ΨΕΥΔΈΣ"}, // and with the accents that it has in small letters
	{"ΑΛΗΘΉΣ", "ΨΕΥΔΉΣ"},

	// Excel saves plain CSV in the code page of its language, which is read as Windows-1252.
	{"PRAWDA", "FA£SZ"},
	{"DOÐRU", "YANLIÞ"},
	{"ÈÑÒÈÍÀ", "ËÎÆÜ"},
}

// truthValues has the words in capitals, since the Turkish ı and i have one capital but not one small letter.
var truthValues = sync.OnceValue(func() map[string]bool {
	values := map[string]bool{}
	for _, words := range truthWords {
		values[words[0]] = true
		values[words[1]] = false
	}
	return values
})

// Truth reads a spreadsheet's word for true or false, in any letter case.
func Truth(word string) (value, ok bool) {
	value, ok = truthValues()[strings.ToUpper(word)]
	return value, ok
}
