package shop

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/google/go-cmp/cmp"
)

func TestValuesAreEscapedForTheirPlace(t *testing.T) {
	values := Values{"text": `a/b &"c`, "amount": int64(820), "empty": ""}
	asJSON, err := Step{Path: "/o/{{text}}?q={{ text }}", JSON: map[string]any{
		"cents": "{{amount}}", "list": []any{"{{amount}} for {{text}}"}, "gone": "{{empty}}", "kept": "",
	}}.message("http://shop.test/", &filler{values: values}, nil)
	if err != nil {
		t.Fatal(err)
	}
	asForm, err := Step{Form: map[string]string{"f": "{{text}}"}}.message("", &filler{values: values}, nil)
	if err != nil {
		t.Fatal(err)
	}
	want := []string{"http://shop.test/o/a%2Fb%20&%22c?q=a%2Fb+%26%22c", `{"cents":820,"kept":"","list":["820 for a/b \u0026\"c"]}`, "f=a%2Fb+%26%22c"}
	if diff := cmp.Diff(want, []string{asJSON.URL, string(asJSON.Body), string(asForm.Body)}); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
	if _, err := (Step{Path: "/{{typo}}"}).message("", &filler{values: values}, nil); err == nil || !strings.Contains(err.Error(), "{{typo}}") {
		t.Errorf("an unknown placeholder gives %v", err)
	}
}

func TestStandardHooksAreThoseOfTheOpenAPIFile(t *testing.T) {
	doc, err := openapi3.NewLoader().LoadFromFile("openapi.yaml")
	if err == nil {
		err = doc.Validate(t.Context())
	}
	if err != nil {
		t.Fatal(err)
	}
	config := Standard("")
	hooks := []Hook{config.Capabilities, config.Start, config.Read}
	for _, hook := range config.Actions {
		hooks = append(hooks, hook)
	}
	if len(hooks) != doc.Paths.Len() {
		t.Errorf("%d hooks, but %d paths", len(hooks), doc.Paths.Len())
	}
	values := Values{
		"id": "1", "provider": "inbank", "kind": "online", "reference": "r", "amount": 820, "currency": "EUR",
		"firstName": "Mari", "lastName": "Maasikas", "email": "mari@example.com", "barcode": "",
	}
	for _, hook := range hooks {
		request := hook[0]
		item := doc.Paths.Value(strings.ReplaceAll(request.Path, "{{id}}", "{id}"))
		if item == nil || item.GetOperation(request.Method) == nil {
			t.Fatalf("%s %s is not described", request.Method, request.Path)
		}
		if request.Method != http.MethodPost || item.Post.RequestBody == nil {
			continue
		}
		var body any
		message, err := request.message("", &filler{values: values}, nil)
		if err == nil {
			err = json.Unmarshal(message.Body, &body)
		}
		if err == nil {
			err = item.Post.RequestBody.Value.Content.Get("application/json").Schema.Value.VisitJSON(body)
		}
		if err != nil {
			t.Errorf("%s: %v", request.Path, err)
		}
	}
}

func TestAHeaderTakesNoLineBreak(t *testing.T) {
	step := Step{Header: map[string]string{"X-Name": "{{name}}"}}
	_, err := step.message("", &filler{values: Values{"name": "a\r\nX-Other: b"}}, nil)
	if err == nil || !strings.Contains(err.Error(), "line break") {
		t.Errorf("got %v", err)
	}
}

func TestAmountsAreReadAsShopsPrintThem(t *testing.T) {
	const refused = -1
	for text, want := range map[string]int64{
		"19.99": 1999, "€1,499.95": 149995, "1.499,95 €": 149995, "1\u00a0499,95": 149995, "EUR 5": 500, "-8,2": 820, "240.000000": 24000,
		"1,499": refused, "1.499": refused, "2 x 5.00": refused, "none": refused, "0.125": refused,
	} {
		if got, err := parseAmount(text); (err != nil) != (want == refused) || err == nil && int64(got) != want {
			t.Errorf("%q gives %d, %v; want %d", text, got, err, want)
		}
	}
}
