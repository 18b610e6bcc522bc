<section title="Riser diagram">
  <figure name="riser"/>
</section>
