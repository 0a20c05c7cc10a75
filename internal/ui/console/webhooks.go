package console

import (
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

func showWebhooks(v *visit) error {
	answer, err := api.Webhooks(v.Context(), optional[string](v, "endpoint"),
		optional[api.DeliveryStatus](v, "status"), v.cursor())
	if err != nil {
		return err
	}
	return v.show(view.Webhooks(answer))
}

func createEndpoint(v *visit) error {
	format := api.EndpointFormat(v.text("format"))
	input := api.WebhookEndpointInput{
		Url: v.text("url"), Name: new(v.text("name")), Format: &format, Events: chosen[api.EventKind](v, "events"),
	}
	answer, err := api.CreateEndpoint(v.Context(), input)
	if err != nil {
		return err
	}
	if format == api.EndpointFormatSlack { // Slack checks no signature
		return v.done("Added the endpoint. Send a test to see that it works.")
	}
	return v.showPart("New endpoint",
		view.Secret("The endpoint’s signing secret", answer.CreateWebhookEndpoint.Secret, "/webhooks"))
}

func editEndpoint(v *visit) error {
	// To the API, null events are unchanged and an empty list is none.
	events := append([]api.EventKind{}, chosen[api.EventKind](v, "events")...)
	change := api.WebhookEndpointChange{Url: optional[string](v, "url"), Name: new(v.text("name")), Events: events}
	if _, err := api.UpdateEndpoint(v.Context(), v.id(), change); err != nil {
		return err
	}
	return v.done("Saved the endpoint.")
}

func switchEndpoint(v *visit) error {
	enabled := v.text("enabled") == "true"
	if _, err := api.UpdateEndpoint(v.Context(), v.id(), api.WebhookEndpointChange{Enabled: &enabled}); err != nil {
		return err
	}
	if enabled {
		return v.done("Enabled the endpoint.")
	}
	return v.done("Disabled the endpoint.")
}

func rotateSecret(v *visit) error {
	answer, err := api.RotateSecret(v.Context(), v.id())
	if err != nil {
		return err
	}
	return v.showPart("New secret",
		view.Secret("The new signing secret", answer.RotateWebhookSecret.Secret, "/webhooks"))
}

func deleteEndpoint(v *visit) error {
	if _, err := api.DeleteEndpoint(v.Context(), v.id()); err != nil {
		return err
	}
	return v.doneAt("/webhooks", "Deleted the endpoint.")
}

func pingEndpoint(v *visit) error {
	answer, err := api.PingEndpoint(v.Context(), v.id())
	if err != nil {
		return err
	}
	return v.done("%s", view.DeliveryNotice(answer.PingWebhookEndpoint))
}

func replayDelivery(v *visit) error {
	answer, err := api.ReplayDelivery(v.Context(), v.id())
	if err != nil {
		return err
	}
	return v.done("%s", view.DeliveryNotice(answer.ReplayDelivery))
}
