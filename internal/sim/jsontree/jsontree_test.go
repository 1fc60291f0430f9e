package jsontree

import (
	"bytes"
	"encoding/json"
	"errors"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"
)

func FuzzAgreesWithTheStandardLibrary(f *testing.F) {
	for _, seed := range []string{
		`{"b":[1,-0.50e+3,true,false,null,{},[]],"a":"<é> \u00e9\n\"\\\/ \ud83d\ude00 \u2028","b":2}`,
		`"\ud800"`, `"\ud800\u0041x\udc00"`, ` 12 `, `{"a":1,}`, `[1,]`, `{1:2}`, `{"a"}`, `{"a":}`, `[}`, `{]`, `{} {}`, `{}x`,
		`01`, `"a`, "\"\t\"", `"\x"`, `nul`, ``, `[`, `{true:1}`,
	} {
		f.Add([]byte(seed))
	}
	var parser Parser
	f.Fuzz(func(t *testing.T, data []byte) {
		if !utf8.Valid(data) {
			t.Skip()
		}
		got, err := parser.Parse(data, 10_000)
		if (err == nil) != json.Valid(data) {
			t.Fatalf("%q: %v", data, err)
		}
		if err != nil {
			return
		}
		var want any
		decoder := json.NewDecoder(bytes.NewReader(data))
		decoder.UseNumber()
		if err := decoder.Decode(&want); err != nil || !cmp.Equal(want, got) {
			t.Fatalf("%q: %v %s", data, err, cmp.Diff(want, got))
		}
		ours, err := Append(nil, got)
		if theirs, _ := appendOther(nil, want); err != nil || !bytes.Equal(ours, theirs) {
			t.Fatalf("wrote %s (%v), want %s", ours, err, theirs)
		}
	})
}

func TestNestingIsLimited(t *testing.T) {
	var parser Parser
	if _, err := parser.Parse([]byte(`[{"a":1}]`), 2); err != nil {
		t.Error(err)
	}
	for _, text := range []string{`[{"a":[1]}]`, strings.Repeat("[", 1<<20)} {
		if _, err := parser.Parse([]byte(text), 2); !errors.Is(err, ErrTooDeep) {
			t.Errorf("%.20s: %v", text, err)
		}
	}
}
