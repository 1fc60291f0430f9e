package userfile

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Text returns what an editor shows for a file: UTF-8 with plain line feeds,
// from UTF-8, UTF-16 or UTF-32 with or without a byte-order mark. It does not
// guess at a code page, which would change a secret unnoticed.
func Text(name string, data []byte) (string, error) {
	wide := wideEncoding(data)
	text, err := Decode(name, data)
	if err != nil {
		return "", err
	}
	text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	for i, line := range strings.Split(text, "\n") {
		undecodable := wide != nil && strings.ContainsRune(line, utf8.RuneError)
		if undecodable || !utf8.ValidString(line) || strings.Contains(line, "\x00") {
			return "", fmt.Errorf("%s, line %d: this is not UTF-8 or UTF-16 text; save the file as UTF-8", name, i+1)
		}
	}
	return text, nil
}

// Decode is the part of Text that leaves line ends, and any bytes that are not
// UTF-8, as they are.
func Decode(name string, data []byte) (string, error) {
	if wide := wideEncoding(data); wide != nil {
		var err error
		data, err = wide.NewDecoder().Bytes(data)
		if err != nil {
			return "", fmt.Errorf("%s: %w; save the file as UTF-8", name, err)
		}
	}
	text := strings.TrimLeft(string(data), "\ufeff")
	return strings.TrimRight(text, "\x1a\x00"), nil // DOS tools may end a file with these
}

// wideEncoding detects UTF-16 and UTF-32 by the byte-order mark, or else by the
// zero bytes around the first character, as YAML's specification does.
func wideEncoding(data []byte) encoding.Encoding {
	starts := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	switch {
	case starts("\x00\x00"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case len(data) >= 4 && data[2] == 0 && data[3] == 0 && (data[1] == 0 || starts("\xff\xfe")):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\xfe\xff"), starts("\x00"):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case starts("\xff\xfe"), len(data) >= 2 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	}
	return nil
}
