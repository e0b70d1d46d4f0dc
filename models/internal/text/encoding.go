package text

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"spinal/models"
)

// A byte-order mark decides the encoding; then the zero bytes of UTF-16; then valid UTF-8; then an XML declaration; and
// last Windows-1252.

// decode sets the text, as far as the first two of those go.
func (f *File) decode(data []byte) error {
	wide := wideEncoding(data)
	if wide != nil {
		data, _ = wide.NewDecoder().Bytes(data) // what cannot be decoded becomes U+FFFD
	}
	const byteOrderMark = "\uFEFF" // which some tools add each time that they save
	f.setText(bytes.TrimLeft(data, byteOrderMark))
	if strings.IndexByte(f.Text, 0) >= 0 {
		return models.Position{File: f.Name}.Errorf("this is a binary file, not a model")
	}
	if at := strings.Index(f.Text, "\uFFFD"); wide != nil && at >= 0 {
		return f.At(at).Errorf("the file is UTF-16 or UTF-32, but damaged here")
	}
	return nil
}

// wideEncoding returns the form of UTF-16 or UTF-32 that data starts in, or nil if it is neither.
func wideEncoding(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case len(data) >= 2 && data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case len(data) >= 2 && data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// decodeCodePage reads text that is not UTF-8 as one byte to a character.
func (f *File) decodeCodePage() error {
	invalid, valid := beyondASCII(f.Text)
	where := f.At(invalid)
	page, declared := declaredCodePage(f.Text)
	switch {
	case page != nil:
	case declared != "" && !strings.EqualFold(declared, "UTF-8"):
		return where.Errorf("the encoding %s is not supported; save the file as UTF-8", Excerpt(declared))
	case valid >= 0:
		return where.Errorf("byte 0x%X is not UTF-8, but other text, on line %d, is: "+
			"the file mixes encodings, or has one that is not supported; save it as UTF-8",
			f.Text[invalid], f.At(valid).Line)
	default:
		page = charmap.Windows1252
		f.Warnf(where, "the file is not UTF-8, so it is read as Windows-1252")
	}
	data, _ := page.NewDecoder().Bytes([]byte(f.Text)) // a code page decodes every byte
	f.setText(data)
	return nil
}

// beyondASCII returns the offsets of the first byte that is not UTF-8, and of the last character
// beyond ASCII that is. Each is -1 if there is none.
func beyondASCII(s string) (invalid, valid int) {
	invalid, valid = -1, -1
	for at, r := range s {
		isInvalid := r == utf8.RuneError && !strings.HasPrefix(s[at:], "\uFFFD")
		if isInvalid && invalid < 0 {
			invalid = at
		}
		if !isInvalid && r >= utf8.RuneSelf {
			valid = at
		}
	}
	return invalid, valid
}

// declaredCodePage returns the encoding that an XML declaration names, and its table if there is one.
func declaredCodePage(s string) (*charmap.Charmap, string) {
	if !strings.HasPrefix(s, "<?xml") {
		return nil, ""
	}
	declaration, _, _ := strings.Cut(s, "?>")
	_, rest, _ := strings.Cut(declaration, "encoding")
	name := strings.TrimLeft(rest, " =\"'")
	name = name[:max(0, strings.IndexAny(name, "\"'"))]
	spellings := strings.NewReplacer("-", "", " ", "", "_", "", "cp", "windows", "latin1", "iso88591")
	canonical := func(name string) string { return spellings.Replace(strings.ToLower(name)) }
	for _, e := range charmap.All {
		page, ok := e.(*charmap.Charmap)
		if ok && canonical(page.String()) == canonical(name) {
			return page, name
		}
	}
	return nil, name
}
