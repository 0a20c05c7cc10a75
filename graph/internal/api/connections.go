package api

import "github.com/goodfaith-dev/goodfaith/models"

// The schema's names for the pages of each type.
type (
	CustomerConnection    = Connection[*Customer]
	CustomerEdge          = Edge[*Customer]
	OrderConnection       = Connection[*Order]
	OrderEdge             = Edge[*Order]
	RefundConnection      = Connection[*Refund]
	RefundEdge            = Edge[*Refund]
	EventConnection       = Connection[*Event]
	EventEdge             = Edge[*Event]
	ScoreChangeConnection = Connection[*ScoreChange]
	ScoreChangeEdge       = Edge[*ScoreChange]
	RingConnection        = Connection[*Ring]
	RingEdge              = Edge[*Ring]
	DeviceConnection      = Connection[*Device]
	DeviceEdge            = Edge[*Device]
	EvaluationConnection  = Connection[*Evaluation]
	EvaluationEdge        = Edge[*Evaluation]
	HoldConnection        = Connection[*Hold]
	HoldEdge              = Edge[*Hold]
	AlertConnection       = Connection[*Alert]
	AlertEdge             = Edge[*Alert]
	DeliveryConnection    = Connection[*Delivery]
	DeliveryEdge          = Edge[*Delivery]
	AttackConnection      = Connection[*Attack]
	AttackEdge            = Edge[*Attack]
	ReportConnection      = Connection[*models.Report]
	ReportEdge            = Edge[*models.Report]
	AuditEntryConnection  = Connection[models.AuditEntry]
	AuditEntryEdge        = Edge[models.AuditEntry]
)
