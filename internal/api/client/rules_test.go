package client_test

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"paysandbox/internal/api/client"
	"paysandbox/internal/api/model"
	"paysandbox/internal/api/rest"
)

func TestRemoveRuleForgivesOnlyAMissingRule(t *testing.T) {
	rule := model.Rule{Kind: model.RuleFault, ID: "1"}
	for answer, removed := range map[error]bool{
		model.NoSuchRule(rule.Kind, rule.ID): true,
		model.NotFound("there is no route"):  false,
		rest.Stopping():                      false,
	} {
		server := httptest.NewServer(rest.Serve(http.StatusNoContent, func(*http.Request) (any, error) { return nil, answer }))
		control := client.Client{BaseURL: server.URL}
		if err := control.RemoveRule(t.Context(), rule); (err == nil) != removed {
			t.Errorf("the answer %q gives %v", answer, err)
		}
		server.Close()
	}
}
