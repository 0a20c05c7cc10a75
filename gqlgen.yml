schema:
  - graph/schema/*.graphql

# Only the executor is generated. Every type is bound to written code, so no resolver stubs or models are.
exec:
  package: generated
  layout: single-file
  filename: graph/internal/generated/generated.go

autobind:
  - github.com/goodfaith-dev/goodfaith/graph/internal/api
  - github.com/goodfaith-dev/goodfaith/models

omit_complexity: true
omit_root_models: true
skip_mod_tidy: true

# The guard in graph/ reads these before an operation runs.
directives:
  access: { skip_runtime: true }
  cost: { skip_runtime: true }

models:
  ID:
    model:
      - github.com/99designs/gqlgen/graphql.ID
      - github.com/goodfaith-dev/goodfaith/graph/internal/api.NumberID
  Int: { model: github.com/99designs/gqlgen/graphql.Int }
  Time: { model: github.com/goodfaith-dev/goodfaith/graph/internal/api.Time }
  Decimal:
    model:
      - github.com/goodfaith-dev/goodfaith/graph/internal/api.Decimal
      - github.com/goodfaith-dev/goodfaith/internal/protect/checkout.Amount

  ApiKey: { model: github.com/goodfaith-dev/goodfaith/models.APIKey }
  CreatedApiKey: { model: github.com/goodfaith-dev/goodfaith/graph/internal/api.CreatedAPIKey }
  PairingCode: { model: github.com/goodfaith-dev/goodfaith/internal/app/pairing.Code }
  LostDisputes: { model: github.com/goodfaith-dev/goodfaith/internal/analysis/overview.LostDisputes }
  SetupStep: { model: github.com/goodfaith-dev/goodfaith/internal/analysis/advice.SetupStep }
  SetupStepKind: { model: github.com/goodfaith-dev/goodfaith/internal/analysis/advice.SetupStepKind }
  CustomerStats: { model: github.com/goodfaith-dev/goodfaith/models.Stats }
  OrderStorage: { model: github.com/goodfaith-dev/goodfaith/models.Storage }
  ScoreCause: { model: github.com/goodfaith-dev/goodfaith/models.Cause }
  CustomerFilter: { model: github.com/goodfaith-dev/goodfaith/internal/state/store.CustomerFilter }
  CustomerOrder: { model: github.com/goodfaith-dev/goodfaith/internal/state/store.CustomerOrder }
  BlockFilter: { model: github.com/goodfaith-dev/goodfaith/internal/state/store.BlockFilter }
  TagCount: { model: github.com/goodfaith-dev/goodfaith/internal/state/store.TagCount }
  Status: { model: github.com/goodfaith-dev/goodfaith/internal/ingest.Status }
  MassEdit: { model: github.com/goodfaith-dev/goodfaith/internal/ingest.MassEdit }
  ImportProgress: { model: github.com/goodfaith-dev/goodfaith/internal/ingest.Import }
  ImportPhase: { model: github.com/goodfaith-dev/goodfaith/internal/ingest.Phase }
  JSON: { model: github.com/goodfaith-dev/goodfaith/graph/internal/api.JSON }
  DeliveryKind: { model: github.com/goodfaith-dev/goodfaith/models.JobKind }
  DeliveryStatus: { model: github.com/goodfaith-dev/goodfaith/models.JobStatus }
  DeliveryAttempt: { model: github.com/goodfaith-dev/goodfaith/models.Attempt }
  Trigger: { model: github.com/goodfaith-dev/goodfaith/models.Trigger }
  TriggerInfo: { model: github.com/goodfaith-dev/goodfaith/automation.Trigger }
  RuleField: { model: github.com/goodfaith-dev/goodfaith/automation.Field }
  BacktestMonth: { model: github.com/goodfaith-dev/goodfaith/automation.BacktestMonth }
  CheckoutInput: { model: github.com/goodfaith-dev/goodfaith/internal/protect/checkout.Shopper }
  AddressInput: { model: github.com/goodfaith-dev/goodfaith/internal/protect/checkout.Address }
  BasketInput: { model: github.com/goodfaith-dev/goodfaith/internal/protect/checkout.Basket }
  BasketLineInput: { model: github.com/goodfaith-dev/goodfaith/internal/protect/checkout.BasketLine }
  AttributeInput: { model: github.com/goodfaith-dev/goodfaith/models.Attribute }
  CheckoutRefusal: { model: github.com/goodfaith-dev/goodfaith/internal/protect/checkout.Refusal }
  CustomerList: { model: github.com/goodfaith-dev/goodfaith/internal/app/csv.Target }
  ImportReport: { model: github.com/goodfaith-dev/goodfaith/internal/app/csv.Report }
  RejectedRow: { model: github.com/goodfaith-dev/goodfaith/internal/app/csv.Rejection }
  ProductHotSpot: { model: github.com/goodfaith-dev/goodfaith/internal/analysis/overview.ProductFigures }
  Preset: { model: github.com/goodfaith-dev/goodfaith/internal/analysis/advice.Preset }
  SuggestedSettings: { model: github.com/goodfaith-dev/goodfaith/internal/analysis/advice.Suggestions }
  Suggestion: { model: github.com/goodfaith-dev/goodfaith/internal/analysis/advice.Suggestion }
  HoldInput: &action { model: github.com/goodfaith-dev/goodfaith/graph/internal/api.ActionDetails }
  BlockInput: *action
  EmailInput: *action
  WebhookInput: *action
  SlackInput: *action
  AllowlistInput: *action
  TagInput: *action
  FlagInput: *action
  OrderNoteInput: *action
  CancelInput: *action
  RefuseInput: *action
  WithholdInput: *action
  ChallengeInput: *action
  DisputeLevel: { model: github.com/99designs/gqlgen/graphql.String }
  WebhookEndpointChange: { model: github.com/goodfaith-dev/goodfaith/internal/delivery/outbox.EndpointChange }

  # A change of settings arrives as a map, which tells a value that was left out from a zero.
  SettingsInput: &patch { model: "map[string]interface{}" }
  BandsInput: *patch
  CategorySettingsInput: *patch
  CategoryWeightInput: *patch
  ChargebackSettingsInput: *patch
  CouponSettingsInput: *patch
  ExchangeRateInput: *patch
  LinkSettingsInput: *patch
  LoyaltySettingsInput: *patch
  ModuleSettingsInput: *patch
  OrderSettingsInput: *patch
  ReturnSettingsInput: *patch
  ReturnAdviceSettingsInput: *patch
  WorthSettingsInput: *patch
  SegmentSettingsInput: *patch
  ShippingSettingsInput: *patch
  ReturnRiskSettingsInput: *patch
  BracketingSettingsInput: *patch
  ScreeningSettingsInput: *patch
  DisputeSettingsInput: *patch
  ReportSettingsInput: *patch
  RetentionSettingsInput: *patch
  ReminderSettingsInput: *patch
  CardTestingSettingsInput: *patch
  CheckoutSettingsInput: *patch
  HiddenGatewayInput: *patch
  UnderstandingSettingsInput: *patch
  StatusMeaningInput: *patch
