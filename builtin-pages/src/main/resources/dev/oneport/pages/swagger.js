// Starts Swagger UI on the server's own document. Its online validator stays off.
SwaggerUIBundle({
  url: `${document.body.dataset.root}openapi.json`,
  dom_id: '#swagger',
  validatorUrl: null,
  tryItOutEnabled: true,
});
