package message_test

import (
	"encoding/json"
	"net/url"
	"testing"
	"unicode/utf8"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/message"
)

func FuzzEveryEncodingSaysTheSame(f *testing.F) {
	f.Add("name", `Jüri "&" 😀/<\ +%20`+"\u2028\x00", uint8(0))
	f.Add("a b", `\/`, uint8(15))
	f.Fuzz(func(t *testing.T, name, value string, choice uint8) {
		if !utf8.ValidString(name) || !utf8.ValidString(value) {
			t.Skip()
		}
		e := message.Envelope{Draft: message.Draft{URL: "http://shop.test/back?#top"}}
		fields := message.Fields{message.Text(name, value)}
		for i, encoding := range []string{model.EncodingSpaced, model.EncodingReordered, model.EncodingEscaped, model.EncodingPercent} {
			if choice>>i&1 == 1 {
				e.Encodings = append(e.Encodings, encoding)
			}
		}
		var object map[string]string
		if err := json.Unmarshal(e.JSON(fields), &object); err != nil || len(object) != 1 || object[name] != value {
			t.Errorf("%s: %v", e.JSON(fields), err)
		}
		back, err := url.Parse(e.Get(fields).URL)
		if err != nil || len(back.Query()) != 1 || back.Query().Get(name) != value || back.Fragment != "top" {
			t.Errorf("%s: %v", e.Get(fields).URL, err)
		}
	})
}
