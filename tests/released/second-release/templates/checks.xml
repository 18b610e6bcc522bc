<section title="Checks and findings">
  <table whole="yes">
    <tr><th>Check</th><th>Section</th><th>Limit</th><th align="left">Worst</th><th align="left">At</th><th>Result</th></tr>
    {% for r in checks %}<tr tone="{{ r.tone }}"><td>{{ r.name }}</td><td>{{ r.section }}</td><td>{{ r.limit }}</td><td>{{ r.worst }}</td><td>{{ r.at }}</td><td><b>{{ r.result }}</b></td></tr>{% endfor %}
  </table>
  <table>
    <tr><th>Severity</th><th>Finding</th><th align="left">Concerns</th></tr>
    {% for r in findings %}{% if r.statement %}<tr tone="{{ r.tone }}"><td>{{ r.severity | capitalize }}</td><td>{{ r.statement }}</td><td>{{ r.subject }}</td></tr>{% endif %}{% endfor %}
    {% if missing_characters %}<tr tone="warning"><td>Warning</td><td>The font lacks {{ missing_characters }}, printed here as □.</td><td></td></tr>{% endif %}
  </table>
  <heading>Not checked</heading>
  <p size="8">This calculation does not cover: fire protection demand; the selection of backflow protection; the selection of equipment, beyond any duties that it gives; scald protection; the pressure rating of any pipe but PEX; the fixture's own stop and connector; water quality and the aging of pipe; local amendments that are not listed under Design basis; or whether the input agrees with the drawings.</p>
  {% if unconfirmed %}
    <p size="8" keep="yes"><b>These figures could not be confirmed against a published copy.</b></p>
    <table>
      <tr><th>Source</th><th>Unconfirmed figure that this design used</th></tr>
      {% for r in unconfirmed %}<tr tone="warning"><td>{{ r.source }}</td><td>{{ r.figures }}</td></tr>{% endfor %}
    </table>
  {% endif %}
</section>
