// Package har reads a browser's recording in the HTTP Archive format. It keeps the
// pages and the calls that scripts made, and drops images, styles and the like.
package har

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"slices"
	"time"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Recording is what matters of a HAR file.
type Recording struct {
	// Entries are in the order in which they started.
	Entries []Entry
	// Requests counts all that the file has, assets too.
	Requests int
}

// Entry is one request and its answer.
type Entry struct {
	Method string
	URL    *url.URL
	Header http.Header
	// Form has the fields of a URL-encoded or multipart body, and Body any other.
	Form url.Values
	Body string
	// IsPage is set if the browser navigated, as far as the file tells.
	IsPage bool

	// Status is 0 if the browser did not wait for the answer.
	Status       int
	AnswerHeader http.Header
	// Answer is often empty: Chrome forgets it once the page has been left.
	Answer []byte

	started time.Time
}

const howToSave = `in the browser's network tab, choose "Export HAR" or "Save All As HAR"`

var errNoEntries = errors.New("it has no list log.entries")

// Read reads a file one entry at a time, so that its assets never fill the memory.
func Read(path string) (Recording, error) {
	file, err := os.Open(path)
	if err != nil {
		return Recording{}, err
	}
	defer file.Close()
	buffered := bufio.NewReaderSize(file, 1<<16)
	start, err := buffered.Peek(2)
	switch {
	case errors.Is(err, io.EOF):
		return Recording{}, fmt.Errorf("%s is empty; %s", path, howToSave)
	case err != nil:
		return Recording{}, err
	case bytes.Equal(start, []byte("PK")) || bytes.Equal(start, []byte("\x1f\x8b")):
		return Recording{}, fmt.Errorf("%s is compressed; unpack it, and name the HAR file inside", path)
	}
	recording, err := decode(json.NewDecoder(asUTF8(buffered, start)))
	// The decoder's own words could quote the file, which holds passwords.
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF):
		return recording, fmt.Errorf("%s is cut off after %d requests; save the recording again", path, recording.Requests)
	case err != nil && recording.Requests > 0:
		return recording, fmt.Errorf("%s is damaged after %d requests; save the recording again", path, recording.Requests)
	case err != nil:
		return recording, fmt.Errorf("%s is not a HAR file, which is JSON with a list log.entries; %s", path, howToSave)
	}
	slices.SortStableFunc(recording.Entries, func(a, b Entry) int { return a.started.Compare(b.started) })
	return recording, nil
}

// asUTF8 knows UTF-16 by its byte-order mark, or by the zero byte beside the first character.
func asUTF8(r io.Reader, start []byte) io.Reader {
	fallback := unicode.UTF8
	if start[0] == 0 {
		fallback = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	} else if start[1] == 0 {
		fallback = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	}
	return transform.NewReader(r, unicode.BOMOverride(fallback.NewDecoder()))
}

func decode(decoder *json.Decoder) (recording Recording, err error) {
	for _, key := range []string{"log", "entries"} {
		if err := enter(decoder, key); err != nil {
			return recording, err
		}
	}
	if err := expect(decoder, '['); err != nil {
		return recording, err
	}
	var last time.Time
	for decoder.More() {
		var saved savedEntry
		// Tools differ on the types of some fields. Such a field is left empty.
		if err := decoder.Decode(&saved); err != nil && !isWrongType(err) {
			return recording, err
		}
		recording.Requests++
		entry, matters := saved.entry()
		if !matters {
			continue
		}
		if entry.started.IsZero() {
			entry.started = last
		}
		last = entry.started
		recording.Entries = append(recording.Entries, entry)
	}
	return recording, expect(decoder, ']')
}

func isWrongType(err error) bool {
	_, is := errors.AsType[*json.UnmarshalTypeError](err)
	return is
}

// enter moves into an object, up to the value of one of its keys.
func enter(decoder *json.Decoder, key string) error {
	if err := expect(decoder, '{'); err != nil {
		return err
	}
	for {
		name, err := decoder.Token()
		switch {
		case err != nil:
			return err
		case name == key:
			return nil
		case name == json.Delim('}'):
			return errNoEntries
		}
		if err := decoder.Decode(new(json.RawMessage)); err != nil {
			return err
		}
	}
}

func expect(decoder *json.Decoder, delimiter json.Delim) error {
	token, err := decoder.Token()
	if err == nil && token != delimiter {
		return errNoEntries
	}
	return err
}
