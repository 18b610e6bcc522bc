{#- The first page. -#}
{% set is_crowded = not passes or services or booster_duties | length > 1 or overrides | length > 2 %}
<p size="9" after="0" tone="quiet">PLUMBING CALCULATIONS</p>
<p size="22" after="2"><b>Domestic water pipe sizing</b></p>
<p size="14" after="8">{{ project.project_name }}</p>
<table size="8.5" lines="no">
  {% if project.address %}<tr><td><b>Address</b></td><td>{{ project.address }}</td></tr>{% endif %}
  {% if project.client %}<tr><td><b>Client</b></td><td>{{ project.client }}</td></tr>{% endif %}
  {% if project.jurisdiction %}<tr><td><b>Jurisdiction</b></td><td>{{ project.jurisdiction }}</td></tr>{% endif %}
  <tr><td><b>Code</b></td><td>{{ code_title }}{% if project.code not in code_title %} ({{ project.code }}){% endif %}, {% if project.code_edition %}edition: {{ project.code_edition }}{% else %}edition not stated{% endif %}{% if code.is_amended %}, with the local amendments in the design basis{% endif %}<br/>Figures are from {{ code.figures_from }}</td></tr>
  <tr><td><b>Method</b></td><td>{{ project.method }}, with demand by {% if end_uses %}the Water Demand Calculator{% else %}fixture units{% endif %}{% if not is_resized %}; sizes: {{ result.sizes }}{% endif %}</td></tr>
</table>
{% if passes %}
  {% set warnings = counts.warnings + (1 if missing_characters else 0) %}
  <p tone="pass" size="11" after="6">PASS: the sizes in this calculation meet every check that it makes{% if warnings %}, with {{ warnings }} warning{{ warnings | pluralize }}{% endif %}.</p>
{% else %}
  <p tone="fail" size="11" after="6">FAIL: the design has {{ counts.errors }} error{{ counts.errors | pluralize }}. See Checks and findings.</p>
  {% for finding in findings[:2] %}{% if finding.severity == "error" %}<p size="8">{{ finding.statement | truncate(length=700) }}</p>{% endif %}{% endfor %}
{% endif %}
{% if counts.reading_warnings %}
  <p tone="warning" size="8"><b>{{ counts.reading_warnings }} warning{{ counts.reading_warnings | pluralize }} about how the input was read.</b> Some of it may have been left out or misread: see Checks and findings.</p>
{% endif %}
{% if code.other_edition %}<p tone="warning" size="8">{{ code.other_edition }}</p>{% endif %}
{% if overrides %}
  <p tone="changed" size="8">Changed for this calculation:
    {% for change in overrides %}<b>{{ change.name }} = {{ change.value | truncate(length=80) }}</b> (was {{ change.was | truncate(length=80) }}){% if loop.last %}.{% else %}; {% endif %}{% endfor %}</p>
{% endif %}
<table size="{% if is_crowded %}8{% else %}9.5{% endif %}">
  <tr><th>Result</th><th></th></tr>
  <tr><td>Total load</td><td><b>{{ result.load }}</b></td></tr>
  <tr><td>Demand</td><td><b>{{ result.demand }}</b></td></tr>
  {% if not services %}
  <tr><td>Meter</td><td><b>{{ result.meter }}</b></td></tr>
  <tr><td>{% if project.source == "Service" %}Service{% else %}Pipe at the existing tee{% endif %}</td><td><b>{{ result.service }}</b></td></tr>
  {% endif %}
  {% for r in booster_duties[:3] %}<tr><td>Booster {{ r.tag }}</td><td><b>{{ r.duty }}</b></td></tr>{% endfor %}
  {% if booster_duties | length > 3 %}<tr><td>Other boosters</td><td>See the equipment schedule</td></tr>{% endif %}
  <tr><td>Controlling outlet</td><td><b>{{ result.outlet }}</b></td></tr>
  <tr><td>Its margin</td><td><b>{{ result.margin }}</b>: {{ result.residual }} residual, {{ result.required }} required</td></tr>
  {% if tighter_inlet %}<tr><td>Least margin over a device's needed inlet pressure</td><td>{{ tighter_inlet }}</td></tr>{% endif %}
  <tr><td>Supply pressure</td><td><b>{{ result.supply }}</b> lowest, {{ project.maximum_supply_pressure }} highest</td></tr>
  <tr><td>Lowest workable supply pressure</td><td><b>{{ result.required_supply }}</b> at these sizes{% if booster_duties %}, if each worked-out boost is raised to suit{% endif %}</td></tr>
</table>
{% if services %}
<table size="8">
  <tr><th align="left">Service</th><th>Size {{ unit.size }}</th><th>Material</th><th>Meter {{ unit.size }}</th><th>Load, WSFU</th><th>Demand, {{ unit.flow }}</th><th>Case</th></tr>
  {% for r in services %}<tr><td>{{ r.id }}</td><td>{{ r.size }}</td><td>{{ r.material }}</td><td>{{ r.meter }}</td><td>{{ r.load }}</td><td>{{ r.flow }}</td><td>{{ r.case }}</td></tr>{% endfor %}
</table>
{% endif %}
<space height="8"/>
<columns>
  <column>
    <heading>Contents</heading>
    <contents/>
    <space height="8"/>
    <p size="7" tone="quiet">Calculated with Pipewright {{ version }}, which no authority has approved or certified. Its tables must be checked against the adopted edition of the code. The engineer of record answers for the design.</p>
  </column>
  <column>
    <heading>Engineer of record</heading>
    <box height="{% if is_crowded %}145{% else %}190{% endif %}"><p size="7" tone="quiet">Stamp</p></box>
    <space height="14"/>
    <rule/>
    <p size="7" after="2" tone="quiet">Signature and date</p>
    <p after="0"><b>{{ project.engineer }}</b></p>
    {% if project.license_number %}<p after="0">License No. {{ project.license_number }}</p>{% endif %}
    <p after="0">{{ project.firm }}</p>
  </column>
</columns>
<pagebreak/>
