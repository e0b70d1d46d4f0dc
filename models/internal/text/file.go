// Package text turns the bytes of an input file into clean text. It is the one place that knows of
// archives, encodings and line ends, so every format takes the same variety of files.
package text

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"
	"unsafe"

	"spinal/models"
	"spinal/models/internal/limit"
)

// A File is an input file as valid UTF-8 whose lines end in "\n".
type File struct {
	Name string
	// Inner is the name inside a .zip or without .gz, and otherwise equal to Name.
	Inner string
	Text  string
	// Warnings lists what was odd about the file but did not stop it being read.
	Warnings []*models.Error

	latest cursor // the place that At was asked for last
}

// A cursor is a byte offset with its line and column, all counted from 0.
type cursor struct{ offset, line, column int }

// Load reads and decodes the file at path.
func Load(path string) (*File, error) { return LoadUnless(path, nil) }

// LoadUnless is like Load, but first shows a file that is not valid UTF-8 to keepsBytes, unless that is nil. If it
// returns true, the text stays as it is. That is for a format whose own tools take bytes, so that no encoding is wrong.
func LoadUnless(path string, keepsBytes func(*File) bool) (*File, error) {
	data, err := readFile(path)
	if err != nil {
		return nil, failure(path, err)
	}
	return decodeUnless(path, data, keepsBytes)
}

// Read reads and decodes a file whose content comes from src.
func Read(name string, src io.Reader) (*File, error) { return ReadUnless(name, src, nil) }

// ReadUnless is to Read as [LoadUnless] is to Load.
func ReadUnless(name string, src io.Reader, keepsBytes func(*File) bool) (*File, error) {
	data, err := readAll(src, 0)
	if err != nil {
		return nil, failure(name, err)
	}
	return decodeUnless(name, data, keepsBytes)
}

// failure words an error in reading a file, which it names once.
func failure(name string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return models.Position{File: name}.Errorf("%v", err)
}

var errTooLarge = fmt.Errorf("the file holds more than the limit of %d MiB", limit.Bytes>>20)

func readFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if info.Size() > limit.Bytes {
		return nil, errTooLarge
	}
	return readAll(file, int(info.Size()))
}

// readAll reads up to the limit, expecting about size bytes. A size of 0 means that it is not known.
func readAll(r io.Reader, size int) ([]byte, error) {
	r = io.LimitReader(r, limit.Bytes+1)
	var (
		data []byte
		err  error
	)
	if size == 0 {
		data, err = io.ReadAll(r)
	} else {
		buffer := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
		_, err = buffer.ReadFrom(r)
		data = buffer.Bytes()
	}
	if len(data) > limit.Bytes {
		return nil, errTooLarge
	}
	return data, err
}

// Decode unpacks and decodes the content of a file. The caller must not change data afterwards.
func Decode(name string, data []byte) (*File, error) { return decodeUnless(name, data, nil) }

func decodeUnless(name string, data []byte, keepsBytes func(*File) bool) (*File, error) {
	inner, data, err := unpack(name, data)
	if err != nil {
		return nil, models.Position{File: name}.Errorf("%v", err)
	}
	f := &File{Name: name, Inner: inner}
	err = f.decode(data)
	if err == nil && !utf8.ValidString(f.Text) && (keepsBytes == nil || !keepsBytes(f)) {
		err = f.decodeCodePage()
	}
	if err != nil {
		return nil, err
	}
	return f, nil
}

// setText takes UTF-8 without copying it, unless its line ends need mending.
func (f *File) setText(data []byte) {
	s := unsafe.String(unsafe.SliceData(data), len(data))
	if strings.IndexByte(s, '\r') >= 0 {
		s = strings.ReplaceAll(s, "\r\n", "\n")
		s = strings.ReplaceAll(s, "\r", "\n")
	}
	const dosEndOfFile = "\x1a"
	f.Text = strings.TrimSuffix(s, dosEndOfFile)
	f.latest = cursor{}
}

// At returns the position of a byte offset. It costs as much as the distance from the offset that
// was asked for last, or from the start if it lies before that.
func (f *File) At(offset int) models.Position {
	c := &f.latest
	if offset < c.offset {
		*c = cursor{}
	}
	passed := f.Text[c.offset:offset]
	if lines := strings.Count(passed, "\n"); lines > 0 {
		c.line += lines
		c.column = 0
		passed = passed[strings.LastIndexByte(passed, '\n')+1:]
	}
	c.offset = offset
	c.column += utf8.RuneCountInString(passed)
	return models.Position{File: f.Name, Line: c.line + 1, Column: c.column + 1}
}

// Warnf adds a warning.
func (f *File) Warnf(at models.Position, format string, args ...any) {
	f.Warnings = append(f.Warnings, &models.Error{Position: at, Message: fmt.Sprintf(format, args...)})
}

// Excerpt quotes the start of s for a message.
func Excerpt(s string) string {
	const most = 40 // characters, so that the message fits on a line
	if utf8.RuneCountInString(s) > most {
		return fmt.Sprintf("%.*q...", most, s)
	}
	return fmt.Sprintf("%q", s)
}
