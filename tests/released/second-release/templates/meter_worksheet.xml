{% if load_changes %}
<section title="Meter worksheet">
  <table size="7" whole="yes">
    <tr><th>Fixture</th><th>Qty to<br/>remain</th><th>Qty<br/>added</th><th>Qty<br/>removed</th><th>WSFU<br/>each</th><th>Existing,<br/>remaining<br/>E</th><th>Added<br/>A</th><th>Removed<br/>R</th><th>Net<br/>A−R</th><th>Before<br/>E+R</th><th>After<br/>E+A</th><th>Units from</th></tr>
    {% for r in load_changes %}<tr tone="{{ r.tone }}"><td>{{ r.name }}{% if r.tone == "total" %}, WSFU{% endif %}</td><td>{{ r.existing_count }}</td><td>{{ r.added_count }}</td><td>{{ r.removed_count }}</td><td>{{ r.each }}</td><td>{{ r.existing }}</td><td>{{ r.added }}</td><td>{{ r.removed }}</td><td>{{ r.net }}</td><td>{{ r.before }}</td><td>{{ r.after }}</td><td>{{ r.source }}</td></tr>{% endfor %}
  </table>
  {% if load_change_omissions %}<p size="7.5" tone="warning">{{ load_change_omissions }}</p>{% endif %}
  <table size="7" whole="yes">
    <tr><th>Counted as a flow</th><th>Qty to<br/>remain</th><th>Qty<br/>added</th><th>Qty<br/>removed</th><th>Each<br/>{{ unit.flow }}</th><th>Existing to<br/>remain, {{ unit.flow }}</th><th>Added<br/>{{ unit.flow }}</th><th>Removed<br/>{{ unit.flow }}</th><th>Net<br/>{{ unit.flow }}</th></tr>
    {% for r in flow_changes %}<tr><td>{{ r.name }}</td><td>{{ r.existing_count }}</td><td>{{ r.added_count }}</td><td>{{ r.removed_count }}</td><td>{{ r.each }}</td><td>{{ r.existing }}</td><td>{{ r.added }}</td><td>{{ r.removed }}</td><td>{{ r.net }}</td></tr>{% endfor %}
  </table>
  <table size="7" whole="yes">
    <tr><th>From load to demand</th><th>Before<br/>{{ unit.flow }}</th><th>After<br/>{{ unit.flow }}</th></tr>
    {% for r in demand_changes %}<tr tone="{{ r.tone }}"><td>{{ r.name }}</td><td>{{ r.before }}</td><td>{{ r.after }}</td></tr>{% endfor %}
  </table>
  <table size="7" whole="yes">
    <tr><th align="left">Meter</th><th align="left">Segment</th><th>When</th><th>Size {{ unit.size }}</th><th>Demand, {{ unit.flow }}</th><th>Loss, {{ unit.pressure }}</th><th align="left">Loss from</th></tr>
    {% for r in meter_changes %}<tr><td>{{ r.tag }}</td><td>{{ r.segment }}</td><td>{{ r.stage }}</td><td>{{ r.size }}</td><td>{{ r.flow }}</td><td>{{ r.loss }}</td><td>{{ r.basis }}</td></tr>{% endfor %}
  </table>
  <p size="8" keep="yes"><b>{{ meter_verdicts }}</b></p>
  <p size="7.5">{{ load_change_remark }}</p>
</section>
{% endif %}
